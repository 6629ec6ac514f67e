// What the OpenAPI document says, in the shape that forms need.

const options = (schema) =>
  (schema.anyOf ? schema.anyOf.flatMap(options) : [schema]).filter(({ type }) => type !== "null");

/** The kinds of single value that a schema allows, alone or in a list. */
const leaves = (schema) => options(schema).flatMap((kind) => (kind.type === "array" ? leaves(kind.items) : [kind]));

function choicesOf(kind) {
  if (kind.type === "boolean") return [true, false];
  return kind.enum ?? ("const" in kind ? [kind.const] : null);
}

function describe({ name, description, required, schema, example }) {
  const isList = options(schema).map(({ type }) => type === "array");
  const kinds = leaves(schema);
  return {
    name,
    description,
    required,
    repeats: isList.includes(true),
    alwaysList: !isList.includes(false),
    defaults: [schema.default ?? []].flat(),
    examples: [example ?? []].flat(),
    choices: [...new Set(kinds.flatMap((kind) => choicesOf(kind) ?? []))],
    closed: kinds.every(choicesOf),
    numeric: kinds.some((kind) => kind.type === "number" || kind.type === "integer"),
    whole: kinds.some((kind) => kind.type === "integer"),
  };
}

const members = ({ properties }) =>
  Object.entries(properties).map(([name, schema]) => describe({ name, description: schema.description, schema }));

export class Schema {
  constructor(openapi) {
    this.openapi = openapi;
  }

  get needsKey() {
    return Object.keys(this.openapi.components?.securitySchemes ?? {}).length > 0;
  }

  /** Whether there is such a route. A family may have tables and no test. */
  has(path) {
    return `/${path}` in this.openapi.paths;
  }

  /** The query parameters of a route. */
  parameters(method, path) {
    const all = this.openapi.paths[`/${path}`][method].parameters ?? [];
    return all.filter((entry) => entry.in === "query").map(describe);
  }

  /** The members of a route's JSON body. */
  body(path) {
    return members(this.#object(this.openapi.paths[`/${path}`].post.requestBody.content["application/json"].schema));
  }

  /** The members of a named schema. One that holds an object, or a list of them, gives that object's, as `outer.inner`. */
  nested(name) {
    const { properties } = this.openapi.components.schemas[name];
    return members({ properties }).flatMap((outer) => {
      const reference = leaves(properties[outer.name]).find((kind) => kind.$ref);
      if (!reference) return [outer];
      const object = this.#object(reference);
      return members(object).map((inner, i) => ({
        ...inner,
        name: `${outer.name}.${inner.name}`,
        description: [i === 0 && object.description, inner.description].filter(Boolean).join(" "),
      }));
    });
  }

  /** The properties of the object found by following `names` into a route's answer. */
  answer(method, path, ...names) {
    let schema = this.openapi.paths[`/${path}`][method].responses[200].content["application/json"].schema;
    for (const name of names) schema = this.#object(schema).properties?.[name] ?? {};
    return this.#object(schema).properties ?? {};
  }

  #object(schema) {
    if (schema.$ref) return this.openapi.components.schemas[schema.$ref.split("/").pop()];
    const inner = schema.items ?? schema.anyOf?.[0];
    return inner ? this.#object(inner) : schema;
  }
}

"""With this folder on PYTHONPATH, a worker pauses its first job as soon as it has advanced it.

It keeps its lease, and stays so until it is stopped or loses the job. So a test need not race a job's end.
"""

import time

from app.jobs.runner import JobRun

report = JobRun._report


def report_and_pause(run, share):
    report(run, share)
    while share > run._lease.job.progress:
        JobRun._report = report
        time.sleep(0.05)
        report(run, share)


JobRun._report = report_and_pause

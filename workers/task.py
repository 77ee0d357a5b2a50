"""One attempt at a job, in a process of its own: compute the table and store it."""

import logging
import time

from rq import get_current_job

from anharmonic import ConvergenceError, InputError
from anharmonic.checks.verification import CheckFailed
from workers.catalogue import CATALOGUE, spec_from
from workers.connection import UNAVAILABLE
from workers.jobs import Jobs
from workers.records import Attempt
from workers.settings import Settings
from workers.store import Store

log = logging.getLogger(__name__)


def run(job_id: str, attempt_id: str) -> None:
    """Returns nothing, because RQ counts a value that it cannot serialize as a success."""
    delivery = get_current_job()
    assert delivery is not None
    jobs, store = Jobs(delivery.connection), Store(delivery.connection)
    attempt, record = Attempt(job_id, attempt_id), jobs.get(job_id)
    if record is None:
        return
    entry = CATALOGUE.get(record.request["quantity"])
    if entry is None or entry.revision != record.revision:
        error = "The worker and the API run different releases. Upgrade both, and ask again."
        jobs.fail(attempt, error, fault=True)
        return
    spec = spec_from(record.request)
    # A longer table may have arrived while the job was queued.
    covered = store.load(spec) is not None
    try:
        table = None if covered else spec.compute()
    except InputError as error:
        jobs.fail(attempt, str(error))
        return
    except ConvergenceError as error:
        jobs.fail(attempt, f"No convergence: {error}")
        return
    except CheckFailed as error:
        log.error("job %s: %s", job_id, error)
        jobs.fail(attempt, f"Nothing was stored, because {error}.", fault=True)
        return
    except Exception as error:
        log.exception("job %s failed", job_id)
        jobs.fail(attempt, f"The computation broke down ({type(error).__name__}).", fault=True)
        return
    while True:  # The result outlasts an outage of the store. The job's time limit ends this.
        try:
            if table is not None:
                store.save(spec, table)
                store.trim(Settings().max_cache_mb, keep=spec)
            jobs.finish(attempt)
        except UNAVAILABLE:
            time.sleep(0.5)
        else:
            return

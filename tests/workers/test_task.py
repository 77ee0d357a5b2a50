import pytest
from rq import SimpleWorker
from rq.serializers import JSONSerializer

from anharmonic.exact import perturbation
from workers.catalogue import CATALOGUE
from workers.jobs import Jobs
from workers.records import Client
from workers.store import Store


@pytest.mark.parametrize("quantity", ["energy", "width"])
def test_a_wrong_coefficient_is_never_stored(connection, monkeypatch, quantity):
    right = perturbation._shifts

    def wrong(*arguments):
        return [c + (k == 5) for k, c in enumerate(right(*arguments))]

    monkeypatch.setattr(perturbation, "_shifts", wrong)
    jobs, spec = Jobs(connection), CATALOGUE[quantity](degree=4, n=0, order=8)
    jobs.submit(spec, Client("one", has_key=False), "main")
    SimpleWorker(
        [jobs.lanes.queues["main"]], connection=connection, serializer=JSONSerializer
    ).work(burst=True)
    assert "failed its check" in jobs.get(spec.job_id).error
    assert Store(connection).load(spec) is None

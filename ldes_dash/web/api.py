"""The JSON API: start, read and cancel studies, and check the server's health."""

import json
import math
from dataclasses import replace
from typing import Any

import flask
from flask.typing import ResponseReturnValue

from ldes_dash.jobs.service import Service, Status
from ldes_dash.persistence.record import StudyRecord
from ldes_dash.persistence.request import Request
from ldes_model.analysis.tables import with_tables
from ldes_model.errors import InputError
from ldes_model.study.goals import adequacy_goal
from ldes_model.study.stages import model_version

WATCHER = "api"


def json_body() -> dict[str, Any]:
    """Return the current HTTP request's body as a JSON object, or raise `InputError`."""
    try:
        fields = json.loads(flask.request.get_data() or b"{}")
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict):
        raise InputError('The body must be a JSON object of settings, such as {"ei": 5}.')
    return fields


def _request_or_404(service: Service, study_id: str) -> Request:
    """Return the request with this study id, or abort with a 404."""
    if request := service.request_by_id(study_id):
        return request
    flask.abort(flask.make_response({"error": "There is no study with this id."}, 404))


def _job_id(service: Service, study_id: str, request: Request) -> str:
    """Return the id of the study's job. An id from an earlier release names a job of its own, until that is done."""
    job = service.queue.get(study_id)
    return study_id if job and job.state != "done" else request.id


def _outcome(service: Service, study_id: str) -> StudyRecord | Status:
    """Return the study's record if it is stored, and otherwise its status. An outdated study may be queued again."""
    request = _request_or_404(service, study_id)
    reader = service.workspace.reader()
    job_id = _job_id(service, study_id, request)
    job = service.queue.get(job_id)
    if job and job.state != "done":
        status = service.status(request, reader, job_id)
        return reader.current(request) or status
    if record := reader.any_record(request):
        return record
    solved = service.workspace.results.solved_record(request.id)
    if service.can_solve(request) and (solved is None or solved.changed_stages):
        # Solve again the stages that a correction of the model has outdated. Stages that were merely evicted are
        # not solved again, since a cache too small for them would make this loop for ever.
        service.submit(request, WATCHER, persistent=True)
    return service.status(request, reader)


def _report(service: Service, study_id: str) -> dict[str, Any]:
    """Return the JSON answer for a study: its state, with its result, its error or its progress."""
    outcome = _outcome(service, study_id)
    if isinstance(outcome, StudyRecord):
        result = outcome.result()
        assert result is not None
        return {"id": study_id, "state": "done", "result": with_tables(result)}
    if outcome.state == "done":  # it finished between the two reads
        return _report(service, study_id)
    if outcome.state == "failed":
        return {"id": study_id, "state": "failed", "error": outcome.message}
    progress = {"message": outcome.message, "share": outcome.share}
    return {"id": study_id, "state": outcome.state, "progress": progress}


def _start(service: Service, request: Request) -> ResponseReturnValue:
    """Queue a request unless its result is stored, and answer with the id by which it is read or cancelled."""
    reader = service.workspace.reader()
    stored = reader.current(request) if service.can_solve(request) else reader.any_record(request)
    if stored:
        service.register_done(request)
        return {"id": request.id, "state": "done"}
    job = service.submit(request, WATCHER, persistent=True)
    return {"id": request.id, "state": job.state, "estimated_seconds": math.ceil(job.estimated_seconds)}, 202


def api_routes(service: Service) -> flask.Blueprint:
    """Return the blueprint for `/api/studies`, `/api/adequacy` and `/healthz`."""
    routes = flask.Blueprint("api", __name__)

    @routes.post("/api/studies")
    def start() -> ResponseReturnValue:
        return _start(service, service.request(json_body()))

    @routes.post("/api/adequacy")
    def start_adequacy() -> ResponseReturnValue:
        request = service.request(json_body())
        return _start(service, replace(request, goal=adequacy_goal(request.scenario)))

    @routes.get("/api/studies/<study_id>")
    def read(study_id: str) -> ResponseReturnValue:
        return _report(service, study_id)

    @routes.delete("/api/studies/<study_id>")
    def cancel(study_id: str) -> ResponseReturnValue:
        service.require_writable()
        service.queue.withdraw(WATCHER, only=_job_id(service, study_id, _request_or_404(service, study_id)))
        service.queue.cancel_abandoned()
        return _report(service, study_id)

    @routes.get("/healthz")
    def health() -> ResponseReturnValue:
        report = {"status": "ok", "model_version": model_version(), "workers": service.queue.pool_state() or "none"}
        if report["workers"] == "failing":  # the cause may name paths, and this route needs no token
            return {**report, "status": "failing"}, 503
        return report

    @routes.route("/api/<path:_rest>", methods=["GET", "POST"])
    def unknown(_rest: str) -> ResponseReturnValue:
        advice = "Studies start at POST /api/studies or /api/adequacy, and are read at GET /api/studies/<id>."
        return {"error": f"There is no such route. {advice}"}, 404

    return routes

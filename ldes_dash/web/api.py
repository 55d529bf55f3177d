"""The JSON API."""

import json
from typing import Any

import flask
from flask.typing import ResponseReturnValue

from ldes_dash.jobs.service import Service
from ldes_dash.store.request import Request
from ldes_model.analysis.tables import with_tables
from ldes_model.errors import InputError
from ldes_model.study.stages import MODEL_VERSION

WATCHER = "api"


def json_body() -> dict[str, Any]:
    try:
        fields = json.loads(flask.request.get_data() or b"{}")
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict):
        raise InputError('The body must be a JSON object of settings, such as {"ei": 5}.')
    return fields


def api_routes(service: Service) -> flask.Blueprint:
    routes = flask.Blueprint("api", __name__)

    def stored(job_id: str) -> Request:
        job = service.queue.get(job_id)
        if job is None:
            flask.abort(flask.make_response({"error": "There is no study with this id."}, 404))
        return Request.from_json(job.request)

    def report(request: Request) -> dict[str, Any]:
        status = service.status(request)
        body: dict[str, Any] = {"id": request.id, "state": status.state}
        if status.state == "done":
            return body | {"result": with_tables(service.store.result(request))}
        if status.state == "failed":
            return body | {"error": status.message}
        return body | {"progress": {"message": status.message, "share": status.share}}

    @routes.post("/api/studies")
    def start() -> ResponseReturnValue:
        request = service.request(json_body())
        if service.store.is_done(request):
            service.queue.note_done(request)
            return {"id": request.id, "state": "done"}
        return {"id": request.id, "state": service.submit(request, WATCHER, patient=True).state}, 202

    @routes.get("/api/studies/<job_id>")
    def read(job_id: str) -> ResponseReturnValue:
        return report(stored(job_id))

    @routes.delete("/api/studies/<job_id>")
    def cancel(job_id: str) -> ResponseReturnValue:
        service.require_writable()
        request = stored(job_id)
        service.queue.withdraw(WATCHER, only=job_id)
        return report(request)

    @routes.get("/healthz")
    def health() -> ResponseReturnValue:
        return {"status": "ok", "model_version": MODEL_VERSION, "workers": service.queue.pool_state() or "none"}

    @routes.route("/api/<path:_rest>", methods=["GET", "POST"])
    def unknown(_rest: str) -> ResponseReturnValue:
        return {"error": "There is no such route. Studies are at POST /api/studies and GET /api/studies/<id>."}, 404

    return routes

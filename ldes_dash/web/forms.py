"""The routes that the pages' forms post to. They serve `assets/forms.js`, and are no part of the public API."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import flask
from flask.typing import ResponseReturnValue

from ldes_dash.jobs.service import Service
from ldes_dash.pages.technologies.editing import Upload, handle_form
from ldes_dash.pages.view import read_view
from ldes_dash.pages.weather_import import import_preview
from ldes_dash.persistence.collection import ScenarioCollection
from ldes_dash.persistence.request import read_query
from ldes_model.importers.weather.choices import Choices
from ldes_model.importers.weather.per_file import EVERY_FILE, PerFile
from ldes_model.importers.weather.unpack import File, Unpacker

if TYPE_CHECKING:
    from ldes_model.importers.weather.importer import Importer

MAX_FORM_PARTS = 20_000  # a technology has about 20 fields, so Flask's default would stop at 50 technologies


def _uploads() -> list[File]:
    """Return the uploaded files, unpacking any archives. A file's name is used only as a label, never as a path."""
    unpacker = Unpacker()
    return [
        file
        for sent in flask.request.files.getlist("files")
        for file in unpacker.opened(sent.filename or "file", sent.stream)
    ]


def _choices(form: Mapping[str, str]) -> Choices:
    """Read the weather importer's options from the upload form."""

    def by_series(prefix: str) -> dict[str, str]:
        return {name.removeprefix(prefix): value for name, value in form.items() if name.startswith(prefix) and value}

    columns = by_series("column:")
    if form.get("new_series") and form.get("new_column"):
        columns[form["new_series"].strip()] = form["new_column"]
    plain: dict[str, Any] = {name: form[name] for name in Choices.settings() if form.get(name)}
    for name, setting in Choices.settings().items():
        if isinstance(setting, PerFile):
            plain[name] = {EVERY_FILE: form.get(name, ""), **by_series(f"{name}:")}
    return Choices(**plain, columns=columns, units=by_series("unit:"))


def _importer() -> "Importer":
    from ldes_model.importers.weather.importer import Importer

    return Importer(_uploads(), _choices(flask.request.form))


def form_routes(service: Service) -> flask.Blueprint:
    """Return the blueprint for everything under `/forms`."""
    routes = flask.Blueprint("forms", __name__, url_prefix="/forms")

    @routes.before_request
    def refuse_if_read_only() -> None:
        if flask.request.endpoint != "forms.technologies":  # that one only builds a link
            service.require_writable()

    @routes.post("/preview-data")
    def preview_data() -> ResponseReturnValue:
        names = [sent.filename or "" for sent in flask.request.files.getlist("files")]
        return import_preview(_importer, flask.request.form, names)._asdict()

    @routes.post("/add-data")
    def add_data() -> ResponseReturnValue:
        info = service.workspace.datasets.add(_importer().weather(), flask.request.form.get("name", ""))
        if flask.request.args.get("data") == info.name:  # the link was waiting for this data, and keeps its years
            return {"reload": {}}
        return {"reload": {"data": info.name, "years": ""}}

    @routes.post("/fetch-data")
    def fetch_data() -> ResponseReturnValue:
        service.fetch(flask.request.form.get("country", ""))
        return {}

    @routes.post("/cancel-job")
    def cancel_job() -> ResponseReturnValue:
        service.cancel(flask.request.form.get("id", ""))
        return {}

    @routes.post("/remove-data")
    def remove_data() -> ResponseReturnValue:
        name = flask.request.form.get("name", "")
        service.workspace.datasets.remove(name)
        return {"reload": {"data": ""} if read_query(flask.request.query_string.decode()).get("data") == name else {}}

    @routes.post("/remove-damaged-data")
    def remove_damaged_data() -> ResponseReturnValue:
        service.workspace.datasets.remove_damaged(flask.request.form.get("label", ""))
        return {}

    @routes.post("/remove-bundle")
    def remove_bundle() -> ResponseReturnValue:
        service.workspace.bundles.imported.remove(flask.request.form.get("label", ""))
        return {"reload": {}}

    @routes.post("/pin")
    def pin() -> ResponseReturnValue:
        view = read_view(service, flask.request.query_string.decode())
        ScenarioCollection(service.workspace).pin(view.record(view.request), flask.request.form.get("name", ""))
        return {"set": {"compare": ""}}

    @routes.post("/unpin")
    def unpin() -> ResponseReturnValue:
        service.workspace.bundles.pins.remove(flask.request.form.get("label", ""))
        return {}

    @routes.post("/import-bundle")
    def import_bundle() -> ResponseReturnValue:
        sent = flask.request.files["bundle"]
        return {
            "reload": {},
            "tell": ScenarioCollection(service.workspace).import_bundle(sent.read(), sent.filename or "The file"),
        }

    @routes.post("/technologies")
    def technologies() -> ResponseReturnValue:
        request = flask.request
        request.max_form_parts = MAX_FORM_PARTS
        request.max_form_memory_size = None  # the reader has its own limit for what is pasted
        uploads = [Upload(sent.filename or "The file", sent.stream) for sent in request.files.getlist("sheet") if sent]
        if uploads:
            service.require_writable("it takes no files, but cells can be pasted")
        return handle_form(service, request.query_string.decode(), request.form, uploads)

    return routes

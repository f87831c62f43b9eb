"""The planner's page: a local Flask application over the library. Needs the extra `app`."""

from hfs_evo.errors import import_extra

import_extra("flask", "app")
import_extra("plotly", "app")

from hfs_evo.app.server import create_app, make_local_server  # noqa: E402

__all__ = ["create_app", "make_local_server"]

"""The planner's page: a local Flask application over the library. Needs the extra `app`."""

from hfs_evo.errors import import_extra

import_extra("flask", "app")
import_extra("plotly", "app")

"""A JupyterHub for a class, on one machine, behind nginx.conf. docs/classroom.md has the steps.

Students log in with their accounts on this machine. `make test-hub` starts a hub from this file.
"""

import re
import sys
from pathlib import Path

c = get_config()  # noqa: F821

# Who may log in: the account names in this file, in the folder where the hub is started.
# Teachers and admins belong in it too.
students = Path("students.txt")
if not students.is_file():
    sys.exit(f"There is no {students.absolute()}. Write one account name a line into it.")
names = set(students.read_text(encoding="utf-8-sig").lower().split())
c.Authenticator.allowed_users = names
c.Authenticator.allow_existing_users = False  # or whoever was once in the file stays allowed

# A restart also ends the logins and tokens of those who were taken out. Their files stay.
c.Authenticator.username_pattern = f"({'|'.join(map(re.escape, names))})$"
c.Authenticator.delete_invalid_users = True

# Only nginx can reach the hub.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"

# A shared link holds up to 30,000 characters, and the proxy would refuse one above 16,000.
c.ConfigurableHTTPProxy.command = [
    "env",
    "NODE_OPTIONS=--max-http-header-size=131072",
    "configurable-http-proxy",
]

# Each student gets a copy of the notebooks in ~/notebooks, and lands on the dashboard.
# Without -P, a random.py in the home folder would stand in for Python's own.
c.Spawner.cmd = [sys.executable, "-P", "-m", "gbm_widgets.server.hub"]
c.Spawner.default_url = "/voila/render/notebooks/explorer.ipynb"
c.Spawner.http_timeout = c.Spawner.start_timeout = 300  # A whole class may start at once.

# The matrices are small, and more threads would only compete for the cores.
c.Spawner.environment.update(
    {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
)

c.Spawner.args = [
    "--VoilaConfiguration.template=gbm",
    "--ZMQChannelsWebsocketConnection.limit_rate=False",  # It drops updates in a fast drag.
    "--LabApp.extension_manager=readonly",  # Students cannot write to the shared environment.
    # A closed tab leaves its kernel behind. End it after ten idle minutes; open tabs are spared.
    "--MappingKernelManager.cull_idle_timeout=600",
    "--MappingKernelManager.cull_interval=60",
    # End a student's server an hour after its last kernel.
    "--ServerApp.shutdown_no_activity_timeout=3600",
]

"""A Jupyter kernel of our own, with this Python and this checkout, and none of the user's settings."""

import os
from contextlib import contextmanager
from tempfile import TemporaryDirectory

import nbformat
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient

from tests.manual import ROOT


@contextmanager
def running_kernel():
    """Gives a function that executes a notebook in a folder, with no names left from the one before."""
    with TemporaryDirectory() as home:
        address = {"ip": "127.0.0.1"} if os.name == "nt" else {"transport": "ipc", "ip": f"{home}/kernel"}
        manager = KernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=f"{home}/kernel.json",
            **address,
        )
        manager.start_kernel(env=os.environ | {"IPYTHONDIR": home, "PYTHONPATH": str(ROOT)})

        def execute(notebook, folder):
            fresh = f"%reset -f\n__import__('os').chdir({str(folder)!r})"
            notebook.cells.insert(0, nbformat.v4.new_code_cell(fresh))
            client = NotebookClient(notebook, km=manager, timeout=600)
            try:
                client.execute()
            finally:
                client.kc.stop_channels()
            return [output for cell in notebook.cells for output in cell.get("outputs", ())]

        try:
            yield execute
        finally:
            manager.shutdown_kernel(now=True)

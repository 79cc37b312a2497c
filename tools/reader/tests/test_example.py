"""The worked example in `format_spec/tray.md` is what the binary writes."""

import os
import re
import subprocess
from pathlib import Path

SPEC = Path(__file__).parents[3] / "format_spec" / "tray.md"
REST_OF_TABLE = slice(96 + 32, 96 + 22 * 32)


def test_the_example_shows_every_byte_of_the_file(tmp_path):
    example = SPEC.read_text(encoding="utf-8").split("## Example")[1]
    (command,) = re.findall(r"```sh\n(.*?)```", example, re.DOTALL)
    script = command.replace("suftray", '"$SUFTRAY"')
    environment = os.environ | {"SUFTRAY": str(Path(os.environ["SUFTRAY"]).resolve())}
    subprocess.run(["sh", "-c", script], cwd=tmp_path, env=environment, check=True)
    written = (tmp_path / "x.idx" / "000001.tray").read_bytes()

    shown = bytearray(len(written))
    shown[REST_OF_TABLE] = written[REST_OF_TABLE]
    for line in "".join(re.findall(r"```hex\n(.*?)```", example, re.DOTALL)).splitlines():
        offset, digits = line.split("#")[0].split(maxsplit=1)
        content = bytes.fromhex(digits)
        shown[int(offset) : int(offset) + len(content)] = content
    assert shown == written

import re

from servers import ROOT

EXAMPLE = re.compile(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.DOTALL)


def test_the_examples_run_in_order_and_print_what_the_manual_shows(url, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    manual = (ROOT / "docs" / "python.md").read_text().replace("http://127.0.0.1:8080", url)
    examples = EXAMPLE.findall(manual)
    assert examples
    namespace = {}
    for code, shown in examples:
        exec(code, namespace)
        assert capsys.readouterr().out.split() == shown.split(), code

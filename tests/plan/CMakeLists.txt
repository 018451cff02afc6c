python_test("the README's commands run as printed" manual_test.py Readme)
python_test("the tutorial and the snippets in Python run as printed" manual_test.py Tutorial)
python_test("the manual's links lead somewhere" pages_test.py Pages)

python_test("the report of risk shows its result in a browser" report_test.py Risk)
python_test("the reports of the other commands show theirs" report_test.py OtherCommands)
python_test("the reports of plans show their tasks and outages" report_test.py Plans)
python_test("the reports of the AC methods show their states" report_test.py AlternatingCurrent)

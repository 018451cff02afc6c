function(demo_test name case)
  python_test(${name} demo_test.py ${case})
endfunction()

demo_test("the grid generator reproduces data/demo" Generator)
demo_test("a larger generated grid passes check and a day of risk --verify" LargerGrid)
demo_test("configs/demo.toml runs as shipped" ShippedStudy)
demo_test("configs/health.toml recovers the models behind its histories" ShippedHealth)
demo_test("the loading studies in configs/ run as shipped" ShippedLoading)

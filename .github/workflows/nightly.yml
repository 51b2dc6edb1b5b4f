# The nightly tier, with its history carried from night to night. See docs/nightly.md.
name: nightly
on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:
permissions:
  contents: read
concurrency:
  group: nightly
jobs:
  verify:
    runs-on: ubuntu-latest
    timeout-minutes: 300
    steps:
      - uses: actions/checkout@v4
      - uses: actions/cache/restore@v4
        with:
          path: nightly/store.sqlite*
          key: store-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: store-
      # Hosted runners differ from night to night, so each gets its own name, and no slowdown is
      # flagged. On a runner of your own, remove DROPBENCH_MACHINE.
      - name: Verify
        run: scripts/nightly.sh nightly --require-baselines --max-wall 270m
        env:
          DROPBENCH_MACHINE: hosted-${{ github.run_id }}
          KEEP: "2"
      - uses: actions/cache/save@v4
        if: always()
        with:
          path: nightly/store.sqlite*
          key: store-${{ github.run_id }}-${{ github.run_attempt }}
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: report
          path: nightly
          retention-days: 14

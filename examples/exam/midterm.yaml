id: stat101-midterm
title: "Statistics 101: Midterm"
instructions: |
  You have 50 minutes. A calculator and statistical tables are allowed. Show your working, and write each
  **final answer** on its line.
questions:
  - id: N7Hc # Reading a histogram
    points: 4
  - id: r62P # A two-way table
    points: 6
  - id: 0Y7x
    points: 2
  - tags: confidence intervals
    pick: 1
    points: 8

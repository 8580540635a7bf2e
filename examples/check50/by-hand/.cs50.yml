check50:
  files:
    - !exclude "*"
    - !include "tail.py"

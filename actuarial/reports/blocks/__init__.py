"""The parts that several workbooks share, each laid out in one way."""

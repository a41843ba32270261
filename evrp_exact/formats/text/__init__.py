"""From bytes to lines, cells, numbers and JSON values, for every reader."""

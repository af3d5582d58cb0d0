"""From a file, as people and programs save it, to cells and typed values. It knows no physics."""

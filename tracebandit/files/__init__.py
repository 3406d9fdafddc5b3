"""Users' files: model files and contact matrices, as people save them."""

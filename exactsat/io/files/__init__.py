"""Opening, decoding and writing files of any kind."""

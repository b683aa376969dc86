"""An editor's questions about annotations, which are usually half typed when it asks."""

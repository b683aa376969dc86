"""Projects, modules, imports, scopes and fixities."""

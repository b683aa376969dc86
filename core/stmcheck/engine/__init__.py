"""Plans a request, has it carried out, and assembles the report."""

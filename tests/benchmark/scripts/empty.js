// What is in use once this has run was in use before a script's first statement.

"""The command line: one module for each command. They import the library late, which keeps --help quick."""

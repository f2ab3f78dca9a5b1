"""What the page in `playground/` asks of cipl, which runs on Pyodide in a worker of the browser.

`session` takes each request as JSON. The other files are thin faces on the language server's index,
the TAC machine, the debugger and the grader. `playground/src/protocol.ts` describes the answers.
"""

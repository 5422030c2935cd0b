// Package doctest holds the test that runs the fenced blocks of the README and of
// docs/, in order, in an empty directory for each page:
//
//	```sh             is run by bash and must succeed; extragrad is on the PATH
//	```go             is a whole program, which must build and succeed
//	```python         is a whole program too
//	```csv file=NAME  writes that file, as does any other language with file=
//	```text           is not run
//
// Any other block is an error, so that none goes untested by accident. Outside CI, a
// block that uses Python is skipped unless some python3 on the PATH has this project's
// package and the others that the manual imports.
package doctest

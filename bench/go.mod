module github.com/extragrad/extragrad/bench

go 1.26.0

require (
	github.com/extragrad/extragrad v0.0.0
	gonum.org/v1/gonum v0.17.0
)

require (
	github.com/klauspost/compress v1.21.0 // indirect
	github.com/mikelolasagasti/xz v1.0.1 // indirect
	golang.org/x/sys v0.50.0 // indirect
	golang.org/x/text v0.44.0 // indirect
)

replace github.com/extragrad/extragrad => ../

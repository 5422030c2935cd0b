// Package matrixfile reads matrices and vectors from the files that people have:
//
//	csv, tsv, txt  a table of text, with an optional title and labels
//	xlsx           a sheet of a workbook, likewise
//	npy            a NumPy array
//	npz            a SciPy sparse matrix, or a NumPy archive
//	mtx            Matrix Market
//
// Any of them may be compressed with gzip, bzip2, xz or zstd, or be the one file
// of a zip archive.
//
// The encoding, delimiter, decimal mark and
// labels of a table are worked out from the file. Where two readings are
// likely and give different matrices, the error names the flag of the extragrad
// command that settles it, and the field of [Options] with that name does the same.
package matrixfile

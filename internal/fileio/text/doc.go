// Package text is the layer under every reader. It undoes compression, encodings
// and line ends, splits lines, parses numbers, and states the limits on input.
//
// A reader of lines calls [NewScanner], and a reader of tokens [Decode] or
// [ReadAll]. Each takes the bytes of a file as they are on disk.
package text

package main

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/dense"
	"github.com/extragrad/extragrad/internal/linalg/factor"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// timeMatrixProduct times C -= A'A as a general product, and returns A'A b.
func timeMatrixProduct(r request) (reply, error) {
	m, errA := r.matrix("A")
	b, errB := r.vector("b")
	if err := errors.Join(errA, errB); err != nil {
		return reply{}, err
	}
	n := len(b)
	a, c, weights := linear.NewBlock(n, n), linear.NewBlock(n, n), slices.Repeat([]float64{-1}, n)
	for i := range n {
		mat.Row(a.Row(i), i, m)
	}
	w := dense.Workspace{Context: context.Background(), Pool: parallel.New(r.Threads)}
	defer w.Pool.Close()
	err := w.SubtractProduct(c, a, weights, a, dense.Full)
	x := make([]float64, n)
	for i := range x {
		for j, v := range c.Row(i) {
			x[i] += v * b[j]
		}
	}
	seconds := medianSeconds(r.Seconds, func() { err = errors.Join(err, w.SubtractProduct(c, a, weights, a, dense.Full)) })
	return reply{Seconds: seconds, X: x}, err
}

// timeFactor times the numeric factorisation of A, after a first, and returns the solution of Ax = b.
func timeFactor(r request) (reply, error) {
	m, errA := r.matrix("A")
	x, errB := r.vector("b")
	if err := errors.Join(errA, errB); err != nil {
		return reply{}, err
	}
	options := factor.Options{Kind: factor.General, Pool: parallel.New(r.Threads)}
	defer options.Pool.Close()
	if r.Symmetric {
		options.Kind = factor.QuasiDefinite
	}
	f, values, err := analyse(m, options)
	if err != nil {
		return reply{}, err
	}
	factorize := func() { _, err = f.Factorize(context.Background(), values, nil) }
	factorize()
	seconds := medianSeconds(r.Seconds, factorize)
	if err == nil {
		f.Solve(x)
	}
	return reply{Seconds: seconds, X: x}, err
}

// analyse returns the factorisation that suits m, and the values of m in its layout.
func analyse(m mat.Matrix, options factor.Options) (factor.Factorization, []float64, error) {
	a, err := linear.From(m)
	if err != nil {
		return nil, nil, err
	}
	pattern, values := linear.SparseOf(a).Pattern()
	if len(values) == pattern.Rows*pattern.Cols {
		f, err := factor.Dense(pattern.Rows, options)
		return f, values, err
	}
	f, err := factor.Analyse(context.Background(), pattern, options)
	return f, values, err
}

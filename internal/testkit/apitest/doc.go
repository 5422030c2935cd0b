// Package apitest holds the test that compares the exported names with api.txt.
package apitest

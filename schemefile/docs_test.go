package schemefile

import (
	"maps"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func words[T any](m map[string]T) []string { return slices.Collect(maps.Keys(m)) }

func TestTheManualHasTheWholeVocabulary(t *testing.T) {
	manual, err := os.ReadFile("../docs/schemes.md")
	require.NoError(t, err)
	for _, word := range slices.Concat(words(settings), words(hashes), words(encodings), words(secretEncodings), words(queryForms),
		words(multipartRules), words(nonces), words(timeFormats), words(filters), words(retryClasses)) {
		assert.Contains(t, string(manual), "`"+word+"`")
	}
	for _, word := range slices.Concat(words(terms), sendable) {
		assert.Contains(t, string(manual), "`{"+word+"}`")
	}
	for word := range headerTerms {
		assert.Contains(t, string(manual), "`{"+word+":NAME}`")
	}
}

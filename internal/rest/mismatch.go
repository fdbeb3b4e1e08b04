package rest

import (
	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/jsonx"
)

// Mismatches gives the members that were lost from a part of a document, with prefix before each path.
func Mismatches(prefix string, lost []jsonx.Mismatch) (all []auth.Mismatch) {
	for _, m := range lost {
		all = append(all, auth.Mismatch{Path: prefix + m.Path, Got: m.Got, Want: m.Want})
	}
	return all
}

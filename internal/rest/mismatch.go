package rest

import (
	"slices"
	"strings"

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

// Lost reports whether reply has a member of this name, at any depth, that could not be read. Its field looks absent.
func Lost(reply *auth.Reply, member string) bool {
	return slices.ContainsFunc(reply.Mismatches, func(m auth.Mismatch) bool { return strings.HasSuffix("."+m.Path, "."+member) })
}

package redact

import (
	"fmt"
	"strings"
	"unicode"
)

// Trim removes the white space and invisible marks that pasting leaves round a credential.
func Trim(credential string) string {
	return strings.TrimFunc(credential, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' })
}

// Token trims a credential that travels in a header or a query, and refuses
// one that could not arrive as given. The error names field, never the value.
func Token(field, credential string) (string, error) {
	credential = Trim(credential)
	if strings.ContainsFunc(credential, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return "", fmt.Errorf("%s must be one word of printable ASCII, without a prefix such as \"Bearer \"", field)
	}
	return credential, nil
}

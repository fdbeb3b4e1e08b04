package schemefile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"go.yaml.in/yaml/v4"
)

// An Error is a mistake in a scheme file.
type Error struct {
	File       string
	Line       int // from 1
	Problem    string
	Suggestion string
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s:%d: %s. %s", e.File, e.Line, e.Problem, e.Suggestion)
}

func mistake(at *yaml.Node, problem, suggestion string) *Error {
	return &Error{Line: max(at.Line, 1), Problem: problem, Suggestion: suggestion}
}

// quote shortens text from the file, and keeps its control characters from a terminal.
func quote(text string) string { return fmt.Sprintf("%.40q", text) }

// synonyms lead from the words of providers' documents to ours.
var synonyms = map[string]string{
	"timestamp": "time", "ts": "time", "expires": "time", "time_format": "time", "recv_window": "window", "salt": "nonce",
	"api_key": "key", "apikey": "key", "access_key": "key", "client_id": "key", "api_secret": "secret", "access_token": "token",
	"mac": "signature", "hmac": "signature", "sig": "signature", "sign": "signature", "verb": "method", "url": "target", "uri": "target",
	"payload": "body", "algorithm": "hash", "template": "sign", "message": "sign", "signature": "sign", "params": "query",
	"seconds": "unix_s", "unix": "unix_s", "ms": "unix_ms", "milliseconds": "unix_ms", "iso8601": "iso_ms", "rfc3339": "iso_s",
	"idempotent": "keyed", "idempotency": "idempotency_header",
}

// suggest names the word that was probably meant, or else all that would do. format shows one, as in "{%s}".
func suggest(word string, known []string, format string) string {
	word = strings.ToLower(word[:min(len(word), 40)])
	best, nearest := "", 1+min(3, (len(word)+1)/3)
	var shown []string
	for _, candidate := range slices.Sorted(slices.Values(known)) {
		shown = append(shown, fmt.Sprintf(format, candidate))
		distance := levenshtein.ComputeDistance(word, strings.ToLower(candidate))
		if synonyms[word] == candidate {
			distance = 0
		}
		if distance < nearest {
			best, nearest = shown[len(shown)-1], distance
		}
	}
	if best != "" {
		return "Did you mean " + best + "?"
	}
	return "Use one of " + strings.Join(shown, ", ") + "."
}

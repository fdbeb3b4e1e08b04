// Package template reads text with placeholders, such as "hmac {key}:{time}". A literal brace is written twice.
package template

import (
	"errors"
	"strings"
)

// A Piece is literal text, or what stands between a placeholder's braces.
type Piece struct {
	Text        string
	Placeholder bool
}

// ErrBrace is the one way in which a template can be malformed.
var ErrBrace = errors.New("a brace has no partner")

// Parse cuts text into its pieces. No two literal pieces are neighbours.
func Parse(text string) ([]Piece, error) {
	var pieces []Piece
	var literal strings.Builder
	endLiteral := func() {
		if literal.Len() > 0 {
			pieces = append(pieces, Piece{Text: literal.String()})
			literal.Reset()
		}
	}
	for text != "" {
		switch {
		case strings.HasPrefix(text, "{{"), strings.HasPrefix(text, "}}"):
			literal.WriteByte(text[0])
			text = text[2:]
		case text[0] == '{', text[0] == '}':
			name, rest, closed := strings.Cut(text[1:], "}")
			if text[0] == '}' || !closed || strings.Contains(name, "{") {
				return nil, ErrBrace
			}
			endLiteral()
			pieces, text = append(pieces, Piece{Text: name, Placeholder: true}), rest
		default:
			literal.WriteByte(text[0])
			text = text[1:]
		}
	}
	endLiteral()
	return pieces, nil
}

// Literal returns the template that stands for text itself.
func Literal(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "{", "{{"), "}", "}}")
}

package schemefile

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/route"
)

// These bound how much larger than a request its signed string can be.
const (
	maxPlaceholders = 32
	maxFilters      = 3
	maxBodies       = 3
)

// A term gives one piece of the signed string. The result must not be changed.
type term func(m *auth.Message) []byte

// terms are the placeholders of sign that take no argument.
var terms = map[string]term{
	"method":     func(m *auth.Message) []byte { return []byte(m.Method) },
	"host":       func(m *auth.Message) []byte { return []byte(m.Host) },
	"path":       func(m *auth.Message) []byte { return []byte(m.Path) },
	"query":      func(m *auth.Message) []byte { return []byte(m.Query) },
	"target":     target,
	"body":       func(m *auth.Message) []byte { return m.Body },
	"body_hash":  func(m *auth.Message) []byte { return []byte(m.BodyHash) },
	"time":       func(m *auth.Message) []byte { return []byte(m.Timestamp) },
	"window":     func(m *auth.Message) []byte { return []byte(m.Window) },
	"nonce":      func(m *auth.Message) []byte { return []byte(m.Nonce) },
	"key":        func(m *auth.Message) []byte { return []byte(m.Key) },
	"token":      func(m *auth.Message) []byte { return []byte(m.Token) },
	"secret":     func(m *auth.Message) []byte { return []byte(m.Secret) },
	"passphrase": func(m *auth.Message) []byte { return []byte(m.Passphrase) },
}

func target(m *auth.Message) []byte {
	if m.Query == "" {
		return []byte(m.Path)
	}
	return []byte(m.Path + "?" + m.Query)
}

// headerTerms are the placeholders that take a header's name, as in {header:Date}.
var headerTerms = map[string]func(m *auth.Message, name string) []byte{"header": header, "header_lines": headerLines}

func header(m *auth.Message, name string) []byte {
	switch name = http.CanonicalHeaderKey(name); {
	case name == "User-Agent" && m.UserAgent != "":
		return []byte(m.UserAgent)
	case name == "Host": // net/http keeps this and the next out of a client's headers
		return []byte(m.Host)
	case name == "Content-Length" && len(m.Body) > 0:
		return strconv.AppendInt(nil, int64(len(m.Body)), 10)
	}
	var values []string
	for _, value := range m.Header[name] {
		values = append(values, strings.Trim(value, " \t")) // as net/http sends it
	}
	return []byte(strings.Join(values, ", "))
}

// headerLines gives "name:value" and LF for each header that the header called list names.
func headerLines(m *auth.Message, list string) []byte {
	var lines []byte
	seen := map[string]bool{} // or a request could have one long header copied thousands of times
	for name := range strings.FieldsFuncSeq(string(header(m, list)), func(r rune) bool { return strings.ContainsRune(":;, \t", r) }) {
		if canonical := http.CanonicalHeaderKey(name); !seen[canonical] {
			seen[canonical] = true
			lines = fmt.Appendf(lines, "%s:%s\n", name, header(m, name))
		}
	}
	return lines
}

// filters change a placeholder's value, as in {method|lower}. The name of a hash is a filter too.
var filters = map[string]func([]byte) []byte{
	"lower":     bytes.ToLower,
	"upper":     bytes.ToUpper,
	"hex":       func(b []byte) []byte { return hex.AppendEncode(nil, b) },
	"base64":    func(b []byte) []byte { return base64.StdEncoding.AppendEncode(nil, b) },
	"urlencode": func(b []byte) []byte { return []byte(route.Escape(string(b))) },
	"length":    func(b []byte) []byte { return strconv.AppendInt(nil, int64(len(b)), 10) },
}

// A mention is a placeholder in sign, without its filters.
type mention struct {
	name, header string
	filtered     bool
	at           *yaml.Node
}

// otherMethods is the key of the template for the methods that have none of their own.
const otherMethods = "other"

// readSign reads one template, or a mapping from methods to templates.
func (l *loader) readSign(e entry) (err *Error) {
	all := []entry{{&yaml.Node{Value: otherMethods}, e.value}}
	if e.value.Kind == yaml.MappingNode && !bareBraces(e.value) {
		if all, err = entries(e.value, ""); err != nil {
			return err
		}
	} else if _, err = e.text(); err != nil {
		return err
	}
	byMethod := map[string][]term{}
	for _, e := range all {
		if keys := append(slices.Clone(methods), otherMethods); !slices.Contains(keys, e.key.Value) {
			return mistake(e.key, "unknown method "+quote(e.key.Value), suggest(e.key.Value, keys, "%s"))
		}
		if byMethod[e.key.Value], err = l.readSigned(e); err != nil {
			return err
		}
	}
	if byMethod[otherMethods] == nil {
		return mistake(e.key, "sign has no template for the methods that it does not name", `Add one such as other: "{time}{body}".`)
	}
	l.Scheme.Write = func(w *bufio.Writer, m *auth.Message) {
		pieces, ok := byMethod[strings.ToUpper(m.Method)]
		if !ok {
			pieces = byMethod[otherMethods]
		}
		for _, piece := range pieces {
			w.Write(piece(m))
		}
	}
	return nil
}

// bareBraces reports whether a mapping is a placeholder without quotes, such as {body}.
func bareBraces(n *yaml.Node) bool {
	return n.Style&yaml.FlowStyle != 0 && len(n.Content) == 2 && n.Content[1].Value == ""
}

func (l *loader) readSigned(e entry) ([]term, *Error) {
	pieces, err := e.template()
	if err != nil {
		return nil, err
	}
	var all []term
	placeholders, bodies := 0, 0
	for _, piece := range pieces {
		literal := []byte(piece.Text)
		t := func(*auth.Message) []byte { return literal }
		if piece.Placeholder {
			placeholders++
			if name, _, _ := strings.Cut(piece.Text, "|"); name == "body" {
				bodies++
			}
			if t, err = l.readPlaceholder(piece.Text, e.value); err != nil {
				return nil, err
			}
		}
		all = append(all, t)
	}
	if placeholders == 0 || placeholders > maxPlaceholders {
		return nil, mistake(e.value, fmt.Sprintf("sign needs from 1 to %d placeholders", maxPlaceholders), `Write it like "{time}{method}{target}{body}".`)
	}
	if bodies > maxBodies {
		return nil, mistake(e.value, fmt.Sprintf("sign has {body} more than %d times", maxBodies), "Use it less, or define the scheme in Go.")
	}
	return all, nil
}

func (l *loader) readPlaceholder(text string, at *yaml.Node) (term, *Error) {
	steps := strings.Split(text, "|")
	name, headerName, hasArgument := strings.Cut(steps[0], ":")
	t := terms[name]
	switch read := headerTerms[name]; {
	case read != nil:
		if err := (auth.Field{Name: headerName, Value: "-"}).Check(); err != nil {
			return nil, mistake(at, err.Error(), "Name a header that the caller sets, as in {header:Date}. There are also {host} and {body|length}.")
		}
		t = func(m *auth.Message) []byte { return read(m, headerName) }
	case t == nil, hasArgument:
		known := append(slices.Collect(maps.Keys(terms)), "header:NAME", "header_lines:NAME")
		return nil, mistake(at, "sign cannot hold "+quote("{"+steps[0]+"}"), suggest(steps[0], known, "{%s}"))
	case len(steps) > 1 && (name == "secret" || name == "passphrase"):
		return nil, mistake(at, "{"+name+"} takes no filter, since it could not be masked afterwards", "Write {"+name+"} alone, or define the scheme in Go.")
	}
	l.signed = append(l.signed, mention{name, headerName, len(steps) > 1, at})
	return applyFilters(t, steps[1:], at)
}

func applyFilters(t term, names []string, at *yaml.Node) (term, *Error) {
	if len(names) > maxFilters {
		return nil, mistake(at, fmt.Sprintf("a placeholder has more than %d filters", maxFilters), "Use fewer, or define the scheme in Go.")
	}
	for i, name := range names {
		filter, inner := filters[name], t
		if newHash := hashes[name]; newHash != nil {
			if i+1 == len(names) || names[i+1] != "hex" && names[i+1] != "base64" {
				return nil, mistake(at, "the filter "+name+" gives raw bytes", "Write "+name+"|hex or "+name+"|base64.")
			}
			filter = func(b []byte) []byte {
				h := newHash()
				h.Write(b)
				return h.Sum(nil)
			}
		}
		if filter == nil {
			known := slices.AppendSeq(slices.Collect(maps.Keys(filters)), maps.Keys(hashes))
			return nil, mistake(at, "unknown filter "+quote(name), suggest(name, known, "%s"))
		}
		t = func(m *auth.Message) []byte { return filter(inner(m)) }
	}
	return t, nil
}

// Package capture reads a request that someone saved: raw HTTP text, a curl command or a HAR file.
// It only parses. It runs nothing, sends nothing and opens no file that the text names.
package capture

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/countersign/countersign/internal/textfile"
)

// A Capture is a request as far as its text tells.
type Capture struct {
	Request *http.Request
	// Bodies are the readings of the body, likeliest first: saving text can change line ends without a trace.
	Bodies [][]byte
	// DefaultAgent says that the tool would add a User-Agent of its own.
	DefaultAgent bool
	Notes        []string
}

var curlCommand = regexp.MustCompile(`(?im)\A(?:\s*(?:#|rem |@echo ).*\n)*\s*(?:[$>]\s+)?(curl(?:\.exe)?\s)`)

// Parse reads data. Of a HAR file's requests it takes one that has signatureHeader.
func Parse(data []byte, signatureHeader string) (*Capture, error) {
	if len(data) > textfile.MaxSize {
		return nil, textfile.ErrTooLarge
	}
	data, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	if data = bytes.TrimLeft(data, " \t\r\n"); !bytes.Contains(data, []byte("\n")) {
		data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	}
	switch command := curlCommand.FindSubmatchIndex(data[:min(len(data), 4096)]); {
	case len(data) == 0:
		return nil, errors.New("the capture is empty")
	case data[0] == '{':
		return parseHAR(data, signatureHeader)
	case command != nil:
		return parseCurl(string(data[command[2]:]))
	default:
		return parseHTTP(data)
	}
}

// newCapture keeps target's path and query byte for byte. Its errors do not repeat it: it may hold a key.
func newCapture(method, target string, header http.Header) (*Capture, error) {
	host := header.Get("Host")
	target, _, _ = strings.Cut(target, "#")
	if !strings.HasPrefix(target, "/") {
		if scheme, rest, ok := strings.Cut(target, "://"); ok && !strings.ContainsAny(scheme, "/?") {
			target = rest
		}
		end := strings.IndexAny(target+"/", "/?")
		host, target = target[strings.LastIndexByte(target[:end], '@')+1:end], "/"+strings.TrimPrefix(target[end:], "/")
	}
	if method == "" {
		return nil, errors.New("the request has no method")
	}
	path, query, _ := strings.Cut(target, "?")
	u := &url.URL{Path: path, RawQuery: query}
	return &Capture{Request: &http.Request{Method: method, URL: u, RequestURI: target, Host: host, Header: header}}, nil
}

func (c *Capture) addBody(body []byte) {
	if !slices.ContainsFunc(c.Bodies, func(b []byte) bool { return bytes.Equal(b, body) }) {
		c.Bodies = append(c.Bodies, body)
	}
}

func (c *Capture) note(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

package capture

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httputil"
	"regexp"
	"strconv"
	"strings"

	"github.com/countersign/countersign/internal/textfile"
)

var (
	requestLine = regexp.MustCompile(`^([A-Za-z]+)\s+((?:/|https?://).*?)(?:\s+(?i:HTTP)/[\d.]+)?$`)
	headerLine  = regexp.MustCompile(`^(:?[A-Za-z0-9_.-]+)\s*:\s*(.*)$`)
)

// parseHTTP reads a request line or HTTP/2 pseudo-headers, then headers, a blank line and the body.
// It is more lenient than net/http, as it must be for text that was pasted.
func parseHTTP(data []byte) (*Capture, error) {
	var method, target, last string
	header, pseudo := http.Header{}, map[string]string{}
	for number := 1; len(data) > 0; number++ {
		var raw []byte
		raw, data, _ = bytes.Cut(data, []byte("\n"))
		line := strings.TrimSpace(string(raw))
		if line == "" {
			break
		}
		if m := requestLine.FindStringSubmatch(line); m != nil && number == 1 {
			method, target = m[1], m[2]
			continue
		}
		name, text := last, line
		if m := headerLine.FindStringSubmatch(line); m != nil && (last == "" || m[2] == "" || strings.Contains(line, ": ")) {
			name, text = m[1], m[2]
		} else if last == "" {
			if number == 1 {
				return nil, errors.New("the capture is not raw HTTP (starting like \"POST /path HTTP/1.1\"), a curl command or a HAR file")
			}
			return nil, fmt.Errorf("line %d of the capture is no header: put a blank line before the body", number)
		}
		// Browsers' developer tools copy a header's value onto the line after its name.
		if last = ""; text == "" {
			last = name
		} else if name[0] == ':' {
			pseudo[strings.ToLower(name)] = text
		} else {
			header.Add(name, text)
		}
	}
	if target = cmp.Or(target, pseudo[":path"]); target == "" {
		return nil, errors.New("the capture has neither a request line such as \"POST /path HTTP/1.1\" nor a :path")
	}
	c, err := newCapture(cmp.Or(method, pseudo[":method"]), target, header)
	if err != nil {
		return nil, err
	}
	c.Request.Host = cmp.Or(c.Request.Host, pseudo[":authority"])
	c.readBody(data)
	return c, nil
}

func (c *Capture) readBody(rest []byte) {
	header := c.Request.Header
	readings := [][]byte{rest, textfile.ToLF(rest), textfile.ToCRLF(rest)}
	if strings.EqualFold(header.Get("Transfer-Encoding"), "chunked") {
		for _, reading := range readings {
			if body, err := io.ReadAll(httputil.NewChunkedReader(bytes.NewReader(reading))); err == nil {
				c.addBody(body)
				return
			}
		}
	}
	if length, err := strconv.Atoi(header.Get("Content-Length")); err == nil && length >= 0 {
		// The last reading is of a body that lost its final newline.
		for _, reading := range append(readings, append(textfile.ToLF(rest), '\n')) {
			if len(reading) >= length && len(bytes.TrimSpace(reading[length:])) == 0 && !bytes.HasSuffix(reading[:length], []byte("\r")) {
				c.addBody(reading[:length])
				return
			}
		}
		c.note("Content-Length says %d bytes, but the capture has %d: its body was cut, reformatted or saved in another encoding.",
			length, len(bytes.TrimRight(rest, "\r\n")))
	}
	if len(bytes.TrimSpace(rest)) == 0 {
		c.addBody(nil)
		return
	}
	for _, reading := range readings {
		c.addBody(bytes.TrimSpace(reading))
		c.addBody(bytes.Trim(reading, "\r\n"))
	}
	c.addBody(rest)
	c.addBody(textfile.ToLF(rest))
}

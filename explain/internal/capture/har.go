package capture

import (
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/countersign/countersign/internal/jsonx"
	"github.com/countersign/countersign/internal/payload"
)

type harFile struct {
	Log struct {
		Entries []harEntry `json:"entries"`
	} `json:"log"`
}

type harEntry struct {
	StartedDateTime string `json:"startedDateTime"`
	Request         struct {
		Method   string    `json:"method"`
		URL      string    `json:"url"`
		Headers  []harPair `json:"headers"`
		BodySize int       `json:"bodySize"`
		PostData struct {
			MimeType string    `json:"mimeType"`
			Text     string    `json:"text"`
			Encoding string    `json:"encoding"`
			Params   []harPair `json:"params"`
		} `json:"postData"`
	} `json:"request"`
	Response struct {
		Status  int       `json:"status"`
		Headers []harPair `json:"headers"`
	} `json:"response"`
}

type harPair struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

func readHAR(text string) ([]*Capture, error) {
	if !utf8.ValidString(text) {
		return nil, errors.New("the HAR file is not in UTF-8 or UTF-16: save it as UTF-8")
	}
	var har harFile
	// Initiator stacks in a browser's export nest deeply.
	if err := jsonx.Decode([]byte(text), &har, jsonx.Limits{Depth: 5000, DecimalLength: 100, DecimalExponent: 100}); err != nil {
		return nil, fmt.Errorf("the capture starts like a HAR file, but: %w", err)
	}
	if len(har.Log.Entries) == 0 {
		return nil, errors.New("the capture is JSON but no HAR file with a request in log.entries; a body alone is not enough")
	}
	return readEach(har.Log.Entries, harEntry.read)
}

func harHeader(pairs []harPair) http.Header {
	header := http.Header{}
	for _, h := range pairs {
		if !strings.HasPrefix(h.Name, ":") {
			header.Add(strings.TrimSpace(h.Name), strings.TrimSpace(h.Value))
		}
	}
	return header
}

func (e harEntry) read() (*Capture, error) {
	header, post := harHeader(e.Request.Headers), e.Request.PostData
	if header.Get("Content-Type") == "" && post.MimeType != "" {
		header.Set("Content-Type", post.MimeType)
	}
	c, err := newCapture(strings.TrimSpace(e.Request.Method), strings.TrimSpace(e.Request.URL), header)
	if err != nil {
		return nil, err
	}
	switch {
	case post.Encoding == "base64":
		body, err := base64.StdEncoding.DecodeString(post.Text)
		if err != nil {
			return nil, fmt.Errorf("the HAR file's postData: %w", err)
		}
		c.addBody(body)
	case post.Text == "" && len(post.Params) > 0 && !payload.IsMultipart(header):
		c.readForm(post.Params)
	case post.Text == "" && (len(post.Params) > 0 || e.Request.BodySize > 0):
		c.hideBody("the HAR file does not hold the request's body: export it with its content")
	default:
		c.addBody([]byte(post.Text))
	}
	if length, err := strconv.Atoi(header.Get("Content-Length")); err == nil && length > 0 && c.Gap == "" {
		c.requireLength(length)
	}

	c.status = e.Response.Status
	answered, _ := http.ParseTime(harHeader(e.Response.Headers).Get("Date")) // zero if there is none
	if c.SentAt, err = time.Parse(time.RFC3339, strings.TrimSpace(e.StartedDateTime)); err != nil {
		c.SentAt = answered
	} else if off := answered.Sub(c.SentAt); !answered.IsZero() && off.Abs() > 5*time.Second {
		c.note("The reply's Date is %s, %s from when the HAR file says that the request was sent. Unless the reply was that slow, the sender's clock is off.",
			answered.Format(time.RFC3339), off.Abs().Round(time.Second))
	}
	return c, nil
}

// readForm writes a form again from its parameters. Some tools list them as sent and some decoded, and encoders differ.
func (c *Capture) readForm(params []harPair) {
	escape := func(changes ...string) func(string) string {
		replacer := strings.NewReplacer(changes...)
		return func(text string) string { return replacer.Replace(url.QueryEscape(text)) }
	}
	for _, encode := range []func(string) string{
		url.QueryEscape,
		func(text string) string { return text },
		escape("+", "%20"),
		escape("%2A", "*", "~", "%7E"),
		escape("~", "%7E"),
		escape("+", "%20", "%21", "!", "%27", "'", "%28", "(", "%29", ")", "%2A", "*"),
	} {
		pairs := make([]string, len(params))
		for i, p := range params {
			pairs[i] = encode(p.Name) + "=" + encode(p.Value)
		}
		c.addBody([]byte(strings.Join(pairs, "&")))
	}
	if len(c.Bodies) > 1 {
		c.note("The HAR file lists the form's parameters but not its text, so the usual ways to encode them were tried.")
	}
}

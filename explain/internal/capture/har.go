package capture

import (
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/countersign/countersign/internal/jsonx"
)

type harFile struct {
	Log struct {
		Entries []harEntry `json:"entries"`
	} `json:"log"`
}

type harEntry struct {
	Request struct {
		Method   string      `json:"method"`
		URL      string      `json:"url"`
		Headers  []harHeader `json:"headers"`
		PostData struct {
			MimeType string `json:"mimeType"`
			Text     string `json:"text"`
			Encoding string `json:"encoding"`
		} `json:"postData"`
	} `json:"request"`
	Response struct {
		Status int `json:"status"`
	} `json:"response"`
}

type harHeader struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// parseHAR takes the first signed request that was refused, else the first signed one, else the first.
func parseHAR(data []byte, signatureHeader string) (*Capture, error) {
	var har harFile
	// Initiator stacks in a browser's export nest deeply.
	if err := jsonx.Decode(data, &har, jsonx.Limits{Depth: 5000, DecimalLength: 100, DecimalExponent: 100}); err != nil {
		return nil, fmt.Errorf("the capture starts like a HAR file, but: %w", err)
	}
	entries := har.Log.Entries
	if len(entries) == 0 {
		return nil, errors.New("the capture is JSON but no HAR file with a request in log.entries; a body alone is not enough")
	}
	signed := func(e harEntry) bool {
		return slices.ContainsFunc(e.Request.Headers, func(h harHeader) bool { return strings.EqualFold(h.Name, signatureHeader) })
	}
	chosen := slices.IndexFunc(entries, func(e harEntry) bool {
		return signed(e) && (e.Response.Status == http.StatusUnauthorized || e.Response.Status == http.StatusForbidden)
	})
	if chosen < 0 {
		chosen = max(0, slices.IndexFunc(entries, signed))
	}

	request, header := entries[chosen].Request, http.Header{}
	for _, h := range request.Headers {
		if !strings.HasPrefix(h.Name, ":") {
			header.Add(h.Name, strings.TrimSpace(h.Value))
		}
	}
	if header.Get("Content-Type") == "" && request.PostData.MimeType != "" {
		header.Set("Content-Type", request.PostData.MimeType)
	}
	c, err := newCapture(request.Method, request.URL, header)
	if err != nil {
		return nil, err
	}
	body := []byte(request.PostData.Text)
	if request.PostData.Encoding == "base64" {
		if body, err = base64.StdEncoding.DecodeString(request.PostData.Text); err != nil {
			return nil, fmt.Errorf("the HAR file's postData: %w", err)
		}
	}
	c.addBody(body)
	if len(entries) > 1 {
		c.note("This is request %d of the %d in the HAR file.", chosen+1, len(entries))
	}
	return c, nil
}

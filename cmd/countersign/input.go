package main

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/countersign/countersign/cmd/countersign/internal/provider"
	"github.com/countersign/countersign/internal/form"
	"github.com/countersign/countersign/internal/textfile"
	"github.com/countersign/countersign/value"
)

// readText returns a file, or stdin for "-", as UTF-8 without a byte-order mark.
func readText(name string, stdin io.Reader) ([]byte, error) {
	data, err := textfile.Read(name, stdin)
	if err != nil {
		return nil, err
	}
	return textfile.Decode(data)
}

// bodyFlags are the ways to give a request its body.
type bodyFlags struct {
	data          string
	files, fields []string
}

func (b *bodyFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&b.data, "data", "d", "", "the JSON body: `TEXT`, @FILE, or @- for standard input")
	cmd.Flags().StringArrayVar(&b.files, "file", nil, "upload `[FIELD=]PATH` in a multipart body (repeatable); the field defaults to \"file\"")
	cmd.Flags().StringArrayVar(&b.fields, "field", nil, "add the text part `NAME=VALUE` to a multipart body (repeatable)")
}

func (b *bodyFlags) multipart() bool { return len(b.files)+len(b.fields) > 0 }

func (b *bodyFlags) json(stdin io.Reader) ([]byte, error) {
	name, fromFile := strings.CutPrefix(b.data, "@")
	switch {
	case b.data != "" && b.multipart():
		return nil, errors.New("--data cannot go in a multipart body: give each text part as --field NAME=VALUE")
	case !fromFile:
		return []byte(b.data), nil
	}
	data, err := readText(name, stdin)
	if err != nil {
		return nil, fmt.Errorf("--data: %w", err)
	}
	return data, nil
}

// fill adds the parts to f.
func (b *bodyFlags) fill(f *form.Form) error {
	for _, field := range b.fields {
		name, text, ok := strings.Cut(field, "=")
		if !ok || name == "" {
			return errors.New("--field must be NAME=VALUE")
		}
		f.Field(name, text)
	}
	for _, file := range b.files {
		field, path := splitFile(file)
		if _, err := f.File(field, value.File{Path: path}); err != nil {
			return fmt.Errorf("--file: %w", err)
		}
	}
	return nil
}

// splitFile also takes curl's FIELD=@PATH.
func splitFile(flag string) (field, path string) {
	field, path, named := strings.Cut(flag, "=")
	if !named || field == "" || strings.ContainsAny(field, `/\`) {
		return "file", flag
	}
	return field, strings.TrimPrefix(path, "@")
}

// parseHeaders reads --header. A credential is refused there: flags show in the process list and the shell's history.
func parseHeaders(flags []string, p *provider.Provider) (http.Header, error) {
	header := http.Header{}
	for _, flag := range flags {
		name, text, ok := strings.Cut(flag, ":")
		switch name = strings.TrimSpace(name); {
		case !ok || name == "":
			return nil, errors.New(`--header must be "Name: value"`)
		case p.CarriesCredential(name):
			return nil, fmt.Errorf("--header cannot set %s: credentials come from the environment, such as %s", name, p.Variable("API_KEY"))
		}
		header.Add(name, strings.TrimSpace(text))
	}
	return header, nil
}

// parseTime reads --time. None is now.
func parseTime(flag string) (time.Time, error) {
	if flag == "" {
		return time.Now(), nil
	}
	t, err := time.Parse(time.RFC3339, flag)
	if err != nil {
		return t, fmt.Errorf("--time %q must be RFC 3339 with a zone, such as 2026-01-15T09:00:00Z", flag)
	}
	return t, nil
}

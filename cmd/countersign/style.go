package main

import (
	"bytes"
	"encoding/json"
	"io"
	"os"

	"golang.org/x/term"
)

// A style is what an output can show. A pipe or a file gets plain bytes.
type style struct{ terminal, colour bool }

// The ANSI colours.
const (
	bold  = "1"
	red   = "31"
	green = "32"
)

func styleFor(w io.Writer) style {
	file, ok := w.(*os.File)
	return newStyle(ok && term.IsTerminal(int(file.Fd())))
}

func newStyle(terminal bool) style {
	return style{terminal: terminal, colour: terminal && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"}
}

func (s style) paint(colour, text string) string {
	if !s.colour {
		return text
	}
	return "\x1b[" + colour + "m" + text + "\x1b[0m"
}

// body returns a reply's body as it came, or for a terminal indented and ending in a newline. Every digit stays.
func (s style) body(data []byte) []byte {
	if !s.terminal || len(data) == 0 {
		return data
	}
	var pretty bytes.Buffer
	if json.Indent(&pretty, data, "", "  ") == nil {
		data = pretty.Bytes()
	}
	return append(bytes.TrimRight(bytes.Clone(data), "\r\n"), '\n')
}

func writeJSON[T any](w io.Writer, v T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	if styleFor(w).terminal {
		encoder.SetIndent("", "  ")
	}
	return encoder.Encode(v)
}

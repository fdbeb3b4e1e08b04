package main

import (
	"encoding/json"
	"io"
	"os"

	"golang.org/x/term"
)

// A style is what an output can show. A pipe or a file gets plain bytes.
type style struct{ terminal, colour bool }

// The ANSI colours.
const (
	bold   = "1"
	red    = "31"
	green  = "32"
	yellow = "33"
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

func writeJSON[T any](w io.Writer, v T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	if styleFor(w).terminal {
		encoder.SetIndent("", "  ")
	}
	return encoder.Encode(v)
}

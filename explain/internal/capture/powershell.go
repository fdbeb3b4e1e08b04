package capture

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/countersign/countersign/internal/textfile"
)

var (
	powerShellCommand = regexp.MustCompile(`(?im)^(?:PS [^>\n]*> *)?(?:\$\w+ *= *)?(?:Invoke-WebRequest|Invoke-RestMethod|iwr|irm)\s|^\$session = New-Object`)
	powerShellPrompt  = regexp.MustCompile(`(?m)^(?:PS [^>\n]*>|>>) ?`)
	webCommands       = []string{"invoke-webrequest", "invoke-restmethod", "iwr", "irm"}
	// webSwitches are the parameters that take no value.
	webSwitches = regexp.MustCompile(`^-(?:use|skip|allow|no|disable|preserve)|^-(?:passthru|resume|verbose|debug)$`)
)

// A webScript is what the statements of a script have set so far.
type webScript struct {
	strings map[string]psToken
	tables  map[string]http.Header
	gap     string
}

// readPowerShell reads a call of Invoke-WebRequest or Invoke-RestMethod, as browsers and Postman write it, with the variables set before it.
func readPowerShell(text string) ([]*Capture, error) {
	if !utf8.ValidString(text) {
		return nil, errors.New("the PowerShell command is not in UTF-8 or UTF-16: save it as UTF-8")
	}
	s := webScript{strings: map[string]psToken{}, tables: map[string]http.Header{}}
	scanner := psScanner{rest: powerShellPrompt.ReplaceAllString(strings.ReplaceAll(text, "\r\n", "\n"), ""), variables: s.strings}
	for scanner.rest != "" {
		tokens, err := scanner.statement()
		if err != nil {
			return nil, err
		}
		at := slices.IndexFunc(tokens, func(t psToken) bool { return t.kind == psBare && slices.Contains(webCommands, strings.ToLower(t.text)) })
		if at < 0 {
			s.assign(tokens)
			continue
		}
		c, err := s.request(tokens[at+1:])
		if err == nil {
			c.readReply(scanner.rest)
		}
		return single(c, err)
	}
	return nil, errors.New("the PowerShell script has no Invoke-WebRequest or Invoke-RestMethod")
}

// assign follows $name = value and $name.Add(name, value). A variable that is set in any other way becomes unknown.
func (s *webScript) assign(tokens []psToken) {
	if len(tokens) < 3 || tokens[0].kind != psVariable {
		return
	}
	name := tokens[0].text
	if table, ok := strings.CutSuffix(name, ".add"); ok && len(tokens) == 6 && s.tables[table] != nil {
		s.tables[table].Add(s.text(tokens[2]), strings.TrimSpace(s.text(tokens[4])))
	}
	if !tokens[1].is("=") {
		return
	}
	value, rest := cutValue(tokens[2:])
	delete(s.strings, name)
	delete(s.tables, name)
	switch {
	case value[0].is("@{") && len(rest) == 0:
		s.tables[name] = s.table(value)
	case strings.EqualFold(value[0].text, "New-Object"):
		s.tables[name] = http.Header{}
	case value[0].kind == psString && len(rest) == 0:
		s.strings[name] = value[0]
	}
}

// cutValue cuts off one token, or all up to the bracket that closes it.
func cutValue(tokens []psToken) (value, rest []psToken) {
	depth := 0
	for i, t := range tokens {
		if depth += t.nesting(); depth <= 0 {
			return tokens[:i+1], tokens[i+1:]
		}
	}
	return tokens, nil
}

// text returns a token's value, and records if that is not known.
func (s *webScript) text(t psToken) string {
	if known, ok := s.strings[t.text]; ok && t.kind == psVariable {
		t = known
	}
	if t.kind == psVariable {
		s.gap = variableGap
		return "$" + t.text
	} else if t.unknown {
		s.gap = variableGap
	}
	return t.text
}

func (s *webScript) table(value []psToken) http.Header {
	if value[0].kind == psVariable {
		return s.tables[value[0].text]
	}
	header := http.Header{}
	for i := 1; i+1 < len(value); i++ {
		if value[i].is("=") {
			header.Add(value[i-1].text, strings.TrimSpace(s.text(value[i+1])))
		}
	}
	return header
}

func (s *webScript) request(tokens []psToken) (*Capture, error) {
	header, values := http.Header{}, map[string]string{}
	for len(tokens) > 0 && !tokens[0].is("|") && !tokens[0].is(")") {
		name := "-uri"
		if t := tokens[0]; t.kind == psBare && strings.HasPrefix(t.text, "-") {
			if name, tokens = strings.ToLower(t.text), tokens[1:]; webSwitches.MatchString(name) && name != "-useragent" || len(tokens) == 0 {
				continue
			}
		}
		var value []psToken
		value, tokens = cutValue(tokens)
		// Browsers wrap a body that is not ASCII in ([System.Text.Encoding]::UTF8.GetBytes("...")).
		if len(value) == 6 && strings.HasSuffix(strings.ToLower(value[1].text), "utf8.getbytes") {
			value = value[3:4]
		}
		switch name {
		case "-headers", "-header":
			if header = s.table(value); header == nil {
				return nil, errors.New("the PowerShell command takes -Headers from a variable that the capture does not set")
			}
		case "-infile", "-form":
			return nil, fmt.Errorf("the PowerShell command takes its body from %s, which is never opened: paste the body after -Body", name[1:])
		case "-uri", "-method", "-custommethod", "-body", "-contenttype", "-useragent":
			if len(value) > 1 || value[0].kind == psVariable && s.tables[value[0].text] != nil {
				return nil, fmt.Errorf("the PowerShell command computes its %s, and nothing is run: give it as a string", name[1:])
			}
			if values[name] == "" {
				values[name] = s.text(value[0])
			}
		}
	}
	if values["-uri"] == "" {
		return nil, errors.New("the PowerShell command has no URL")
	}
	for name, value := range map[string]string{
		"Content-Type": values["-contenttype"], "User-Agent": cmp.Or(values["-useragent"], s.strings["session.useragent"].text),
	} {
		if value != "" {
			header.Set(name, value)
		}
	}
	c, err := newCapture(strings.ToUpper(cmp.Or(values["-method"], values["-custommethod"], http.MethodGet)), values["-uri"], header)
	if err != nil {
		return nil, err
	}
	c.addBody([]byte(values["-body"]))
	c.addBody(textfile.ToCRLF([]byte(values["-body"])))
	c.DefaultAgent = "PowerShell/<version>"
	if c.Gap = s.gap; s.gap != "" {
		c.note(variableNote)
	}
	return c, nil
}

// splitPowerShell returns the words of a command that runs a program.
func splitPowerShell(text string) (words, error) {
	scanner := psScanner{rest: powerShellPrompt.ReplaceAllString(text, ""), native: true}
	tokens, err := scanner.statement()
	w := words{rest: scanner.rest}
	for _, t := range tokens {
		if t.is("|") {
			break
		}
		if w.unknown = w.unknown || t.unknown || t.kind == psVariable; t.kind == psVariable {
			t.text = "$" + t.text
		}
		w.args = append(w.args, t.text)
	}
	return w, err
}

package yandexrouting

import (
	"encoding/json"

	"github.com/countersign/countersign/internal/profile"
	"github.com/countersign/countersign/internal/rest"
)

func init() {
	token := profile.Token{Suffix: "OAUTH_TOKEN", Prefix: "OAuth "}
	profile.Register(&profile.Profile{
		Provider:  &provider,
		FromEnv:   profile.Core(FromEnv, func(c *Client) *rest.Client { return c.core }),
		Variables: []profile.Variable{{Suffix: "OAUTH_TOKEN", Secret: true}},
		Tokens:    map[string]profile.Token{"oauth": token, "optional oauth": token},
		Pagers:    map[string]profile.Pager{"pageByNumber": pageByNumber[json.RawMessage], "pageByToken": profile.Unsized(pageByToken[json.RawMessage])},
		Reference: profile.Reference{Member: "number"},
	})
}

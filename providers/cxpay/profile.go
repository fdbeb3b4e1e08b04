package cxpay

import (
	"encoding/json"

	"github.com/countersign/countersign/internal/profile"
	"github.com/countersign/countersign/internal/rest"
)

func init() {
	profile.Register(&profile.Profile{
		Provider:  &provider,
		FromEnv:   profile.Core(FromEnv, func(c *Client) *rest.Client { return c.core }),
		Variables: []profile.Variable{{Suffix: "WEBHOOK_SECRET", Secret: true}},
		Pagers:    map[string]profile.Pager{"pageByCursor": profile.Unsized(pageByCursor[json.RawMessage])},
	})
}

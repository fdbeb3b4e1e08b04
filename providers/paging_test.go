package providers_test

import (
	"context"
	"fmt"
	"io"
	"iter"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/clienttest"
	"github.com/countersign/countersign/providers/cxpay"
	"github.com/countersign/countersign/providers/honeymoney"
	"github.com/countersign/countersign/providers/iexexchanger"
	"github.com/countersign/countersign/providers/wundertrading"
	"github.com/countersign/countersign/providers/yandexrouting"
	"github.com/countersign/countersign/sandbox"
)

// A pager reads a whole list, asking for pages of 100 where it can, and counts the items.
type pager func(context.Context, *sandbox.Server, cxpay.Option) (int, error)

func countItems[T any](list iter.Seq2[T, error]) (int, error) {
	items, err := clienttest.Collect(list)
	return len(items), err
}

var pagers = map[string]pager{
	"cxpay": func(ctx context.Context, box *sandbox.Server, via cxpay.Option) (int, error) {
		return countItems(box.CXPay(via).AllPaymentLinks(ctx, &cxpay.ListPaymentLinksParams{Limit: new(100)}))
	},
	"honeymoney": func(ctx context.Context, box *sandbox.Server, via cxpay.Option) (int, error) {
		return countItems(box.HoneyMoney(via).AllBanks(ctx, nil))
	},
	"iexexchanger": func(ctx context.Context, box *sandbox.Server, via cxpay.Option) (int, error) {
		return countItems(box.IEXExchanger(via).AllReferrals(ctx, &iexexchanger.ListReferralsParams{PerPage: new(100)}))
	},
	"wundertrading": func(ctx context.Context, box *sandbox.Server, via cxpay.Option) (int, error) {
		return countItems(box.WunderTrading(via, wundertrading.WithLimiter(nil)).AllStrategyOrders(ctx, "s1", nil))
	},
	"zones": func(ctx context.Context, box *sandbox.Server, via cxpay.Option) (int, error) {
		return countItems(box.YandexRouting(via).AllPublicZones(ctx, &yandexrouting.ListPublicZonesParams{PerPage: new(100)}))
	},
	"couriers": func(ctx context.Context, box *sandbox.Server, via cxpay.Option) (int, error) {
		return countItems(box.YandexRouting(via).AllCouriers(ctx, 1, nil))
	},
	"presets": func(ctx context.Context, box *sandbox.Server, via cxpay.Option) (int, error) {
		return countItems(box.YandexRouting(via).AllPresets(ctx, 1, nil))
	},
}

func TestNoListEndsEarlyWithoutAnError(t *testing.T) {
	const (
		notFound = -1 // in place of a page's length: the server answers 404
		again    = -2 // it sends the page before once more
	)
	iex := func(pagination string) string {
		return `{"state":0,"result":ITEMS,"meta":{"pagination":` + pagination + `}}`
	}
	wunder := func(counts string) string { return `{"items":ITEMS,"pagination":{"page":PAGE,` + counts + `}}` }
	capped, gap := []int{50, 50, 20}, []int{2, 0, 1}
	box := sandbox.Start(t)
	for _, c := range []struct {
		name, pager string
		// In reply, MORE and CURSOR are true and a cursor on every page but the last of lengths. Later pages are empty.
		reply    string
		lengths  []int
		requests int
		err      error
	}{
		{"a capped size", "zones", `ITEMS`, capped, 3, nil},
		{"a capped size that divides the list", "zones", `ITEMS`, []int{50, 50}, 3, nil},
		{"a fixed size that is less than documented", "couriers", `ITEMS`, capped, 3, nil},
		{"a capped size", "honeymoney", `{"items":ITEMS,"pageNumber":PAGE,"pageSize":100}`, capped, 4, nil},
		{"a capped size and no pagination", "iexexchanger", iex(`null`), capped, 3, nil},
		{"a capped size that the reply hides", "iexexchanger", iex(`{"per_page":100}`), capped, 3, nil},
		{"pages counted by the size asked", "iexexchanger", iex(`{"last_page":2,"total":120}`), capped, 3, nil},
		{"pages counted by the size asked", "wundertrading", wunder(`"total":120,"pages":2`), capped, 3, nil},

		{"an empty page before more", "cxpay", `{"data":ITEMS,"has_more":MORE,"next_cursor":CURSOR}`, gap, 3, nil},
		{"an empty page before more", "presets", `{"results":ITEMS,"next_page_token":CURSOR}`, gap, 3, nil},
		{"an empty page before more", "honeymoney", `{"items":ITEMS,"pageNumber":PAGE,"pageCount":3}`, gap, 3, nil},
		{"an empty page before more", "wundertrading", wunder(`"pages":3`), gap, 3, nil},
		{"an empty page with has_more", "iexexchanger", iex(`{"has_more":MORE}`), gap, 3, nil},
		{"an empty page before last_page", "iexexchanger", iex(`{"last_page":3}`), gap, 3, nil},
		{"an empty page with a cursor", "iexexchanger", iex(`{"mode":"cursor","next_cursor":CURSOR}`), gap, 3, nil},

		{"fewer items than the total", "wundertrading", wunder(`"total":5,"pages":1`), []int{2}, 2, auth.ErrUndecodable},
		{"fewer items than the total", "iexexchanger", iex(`{"total":5}`), []int{2}, 2, auth.ErrUndecodable},
		{"more, but no cursor", "iexexchanger", iex(`{"mode":"cursor","has_more":true}`), []int{2}, 1, auth.ErrUndecodable},
		{"more for ever, but never any", "iexexchanger", iex(`{"current_page":PAGE,"has_more":true}`), []int{2}, 101, auth.ErrUndecodable},

		{"404 past a short page", "couriers", `ITEMS`, []int{2, notFound}, 2, nil},
		{"a short page again", "couriers", `ITEMS`, []int{2, again}, 2, nil},
		{"404 past a full page", "zones", `ITEMS`, []int{100, notFound}, 2, auth.ErrNotFound},
		{"a full page again", "zones", `ITEMS`, []int{100, again}, 2, auth.ErrRepeatingPage},
		{"404 where more was promised", "iexexchanger", iex(`{"has_more":true}`), []int{2, notFound}, 2, auth.ErrNotFound},
	} {
		t.Run(c.pager+"/"+c.name, func(t *testing.T) {
			var requests, sent int
			var body string
			server := clienttest.Transport(func(r *http.Request) (*http.Response, error) {
				requests++
				q := r.URL.Query()
				page, _ := strconv.Atoi(q.Get("page") + q.Get("pageNumber") + q.Get("cursor") + q.Get("page_token"))
				page = max(page, 1)
				status, length, cursor := http.StatusOK, 0, "null"
				if page <= len(c.lengths) {
					length = c.lengths[page-1]
				}
				if page < len(c.lengths) {
					cursor = fmt.Sprintf(`"%d"`, page+1)
				}
				switch length {
				case notFound:
					status, body = http.StatusNotFound, `{"message":"No such page."}`
				case again:
				default:
					items := make([]string, length)
					for i := range items {
						sent++
						items[i] = fmt.Sprintf(`{"id":"%d","orderId":"%[1]d","name":"%[1]d","number":"%[1]d"}`, sent)
					}
					body = strings.NewReplacer("ITEMS", "["+strings.Join(items, ",")+"]", "PAGE", strconv.Itoa(page),
						"MORE", strconv.FormatBool(cursor != "null"), "CURSOR", cursor).Replace(c.reply)
				}
				return &http.Response{StatusCode: status, Body: io.NopCloser(strings.NewReader(body))}, nil
			})
			items, err := pagers[c.pager](t.Context(), box, honeymoney.WithHTTPClient(&http.Client{Transport: server}))
			require.ErrorIs(t, err, c.err)
			if err != nil {
				require.ErrorAs(t, err, new(*auth.Error))
			}
			want := 0
			for _, length := range c.lengths {
				want += max(length, 0)
			}
			assert.Equal(t, want, items)
			assert.Equal(t, c.requests, requests)
		})
	}
}

// twoPages answers the first request with first, and every other with status and second.
func twoPages(first string, status int, second string) cxpay.Option {
	asked := false
	return cxpay.WithHTTPClient(&http.Client{Transport: clienttest.Transport(func(*http.Request) (*http.Response, error) {
		if asked {
			return &http.Response{StatusCode: status, Body: io.NopCloser(strings.NewReader(second))}, nil
		}
		asked = true
		return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(strings.NewReader(first))}, nil
	})})
}

func TestOnlyAPageThatSaysSoEndsAListThatWasToGoOn(t *testing.T) {
	const item = `[{"id":"1","orderId":"1","name":"1"}]`
	iex := func(result, pagination string) string {
		return `{"state":0,"result":` + result + `,"meta":{"pagination":` + pagination + `}}`
	}
	silent := []string{`{"state":0,"message":"try later"}`, iex(`[]`, `null`), iex(`null`, `null`), `{"state":0,"meta":{"pagination":{"has_more":false}}}`}
	box := sandbox.Start(t)
	for _, c := range []struct {
		pager, first string
		cut, ends    []string
	}{
		{
			"cxpay", `{"data":` + item + `,"has_more":true,"next_cursor":"c"}`,
			[]string{`{"data":null}`, `{"has_more":false}`, `{"links":` + item + `,"next_cursor":null}`},
			[]string{`{"data":[]}`, `{"data":null,"has_more":false}`},
		},
		{
			"honeymoney", `{"items":` + item + `,"pageNumber":1,"pageCount":3}`,
			[]string{`{"items":[]}`, `{"items":null}`, `{"pageNumber":2,"pageCount":2}`},
			[]string{`{"items":[],"pageNumber":2,"pageCount":1}`},
		},
		{"honeymoney", `{"items":` + item + `,"pageNumber":1}`, []string{`{"pageNumber":2}`}, []string{`{"items":[]}`, `{"items":null,"pageNumber":2}`}},
		{"iexexchanger", iex(item, `{"has_more":true}`), silent, []string{iex(`[]`, `{"has_more":false}`)}},
		{"iexexchanger", iex(item, `{"total":9}`), silent, []string{iex(`[]`, `{"total":1}`)}},
		{"iexexchanger", iex(item, `{"next_cursor":"c"}`), silent, []string{iex(`[]`, `{"mode":"cursor","next_cursor":null}`)}},
		{
			"wundertrading", `{"items":` + item + `,"pagination":{"pages":9,"total":9}}`,
			[]string{`{"items":[]}`, `{"items":null,"pagination":null}`, `{"pagination":{"pages":1,"total":1}}`},
			[]string{`{"items":[],"pagination":{"pages":1,"total":1}}`},
		},
		{"presets", `{"results":` + item + `,"next_page_token":"c"}`, []string{`{"results":null}`, `{"next_page_token":""}`}, []string{`{"results":[]}`}},
		{"couriers", item, nil, []string{`[]`}},
	} {
		for _, second := range slices.Concat(c.cut, []string{`{}`, `null`, `{"message":"try later"}`}) {
			items, err := pagers[c.pager](t.Context(), box, twoPages(c.first, http.StatusOK, second))
			require.ErrorIs(t, err, auth.ErrUndecodable, "%s: %s", c.pager, second)
			assert.Equal(t, 1, items)
		}
		for _, second := range c.ends {
			items, err := pagers[c.pager](t.Context(), box, twoPages(c.first, http.StatusOK, second))
			require.NoError(t, err, "%s: %s", c.pager, second)
			assert.Equal(t, 1, items)
		}
	}
}

func TestOnlyTheProvidersOwn404EndsAList(t *testing.T) {
	box := sandbox.Start(t)
	afterAShortPage := func(status int, body string) error {
		return errorOf(pagers["couriers"](t.Context(), box, twoPages(`[{"id":1}]`, status, body)))
	}
	require.NoError(t, afterAShortPage(http.StatusNotFound, `{"message":"No such page."}`))
	require.Error(t, afterAShortPage(http.StatusGone, `{"message":"The company is marked as deleted."}`))
	for _, gateway := range []string{"<html><center>nginx</center></html>", "404 page not found", "", `{"status":404}`} {
		require.Error(t, afterAShortPage(http.StatusNotFound, gateway), gateway)
	}
}

package standin

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A filter turns the value of a query parameter into a test of an item. Its error says what is wrong with the value.
type filter[T any] func(want string) (func(*T) bool, error)

// filters are those of one list, by query parameter.
type filters[T any] map[string]filter[T]

// apply returns the items that pass every filter that the call gives.
func (f filters[T]) apply(c *Call, all []*T) ([]*T, error) {
	for _, name := range slices.Sorted(maps.Keys(f)) {
		if want := c.query(name); want != "" {
			passes, err := f[name](want)
			if err != nil {
				return nil, invalid(name, err.Error())
			}
			all = keep(all, passes)
		}
	}
	return all, nil
}

// is passes an item whose field, as text, is the filter's value.
func is[T any, F ~string | ~int64](field func(*T) F) filter[T] {
	return func(want string) (func(*T) bool, error) {
		return func(item *T) bool { return fmt.Sprint(field(item)) == want }, nil
	}
}

// oneOf passes an item that has any of the filter's comma-separated values.
func oneOf[T any](fields func(*T) []string) filter[T] {
	return func(list string) (func(*T) bool, error) {
		wanted := strings.Split(list, ",")
		return func(item *T) bool {
			return slices.ContainsFunc(fields(item), func(has string) bool { return slices.Contains(wanted, has) })
		}, nil
	}
}

func keep[T any](all []*T, passes func(*T) bool) (kept []*T) {
	for _, item := range all {
		if passes(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// page returns copies of the items on a page, counted from 1, and the number of pages.
func page[T any](all []*T, number, size int) (items []T, pages int) {
	items = []T{}
	for _, item := range all[min((number-1)*size, len(all)):min(number*size, len(all))] {
		items = append(items, *item)
	}
	return items, (len(all) + size - 1) / size
}

// atLeast passes an item that is not below the filter's value, as parse reads it and compare compares it.
func atLeast[T, V any](parse func(string) (V, error), compare func(*T, V) int) filter[T] {
	return func(want string) (func(*T) bool, error) {
		bound, err := parse(want)
		return func(item *T) bool { return compare(item, bound) >= 0 }, err
	}
}

// atMost passes an item that is not above the filter's value.
func atMost[T, V any](parse func(string) (V, error), compare func(*T, V) int) filter[T] {
	return atLeast(parse, func(item *T, bound V) int { return -compare(item, bound) })
}

// orders are the ways to sort one list, by the name of the field.
type orders[T any] map[string]func(a, b *T) int

func by[T any, F cmp.Ordered](field func(*T) F) func(a, b *T) int {
	return func(a, b *T) int { return cmp.Compare(field(a), field(b)) }
}

// apply sorts by a query parameter such as "status,-id". If it names a field that is not known, it is not applied at all.
func (o orders[T]) apply(c *Call, param string, all []*T) []*T {
	if c.query(param) == "" {
		return all
	}
	sorted := slices.Clone(all)
	for _, field := range slices.Backward(strings.Split(c.query(param), ",")) {
		name, descending := strings.CutPrefix(field, "-")
		compare := o[name]
		if compare == nil {
			c.ignore(param)
			return all
		}
		slices.SortStableFunc(sorted, func(a, b *T) int {
			if descending {
				return compare(b, a)
			}
			return compare(a, b)
		})
	}
	return sorted
}

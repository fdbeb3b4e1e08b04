package jsonx

import "slices"

// An extent is an array's place in a document, and the number of commas between its items.
type extent struct{ start, end, commas int }

// room returns the capacity to give the array that was peeked at, for items of this size.
//
// A stop of a plan takes hundreds of bytes, so a slice that grew by doubling would cost more than reading its items
// does. The answer is only a hint: it comes from text that the tokenizer has not checked yet.
func (d *decoder) room(itemSize int) int {
	if len(d.arrays) == 0 {
		d.measureArrays()
	}
	i, found := slices.BinarySearchFunc(d.arrays, d.at, func(e extent, at int) int { return e.start - at })
	if !found {
		return 0
	}
	const mostPerByte = 16 // so that a row of commas cannot claim gigabytes
	e := d.arrays[i]
	return min(e.commas+1, mostPerByte*(e.end-e.start)/max(1, itemSize))
}

var structural = [256]bool{'"': true, ',': true, '[': true, ']': true, '{': true, '}': true}

// measureArrays notes every array from the one that was peeked at to the end of the document.
func (d *decoder) measureArrays() {
	const object = -1
	open, data := make([]int, 0, 32), d.data // open holds indexes of d.arrays
	for i := d.at; i < len(data) && len(open) <= d.limits.Depth; i++ {
		if !structural[data[i]] {
			continue
		}
		switch last := len(open) - 1; data[i] {
		case '"':
			for i++; i < len(data) && data[i] != '"'; i++ {
				if data[i] == '\\' {
					i++
				}
			}
		case ',':
			if last >= 0 && open[last] != object {
				d.arrays[open[last]].commas++
			}
		case '{':
			open = append(open, object)
		case '[':
			open, d.arrays = append(open, len(d.arrays)), append(d.arrays, extent{start: i, end: i})
		default:
			if last >= 0 && open[last] != object {
				d.arrays[open[last]].end = i
			}
			open = open[:max(0, last)]
		}
	}
}

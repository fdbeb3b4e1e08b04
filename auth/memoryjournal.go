package auth

import (
	"container/list"
	"context"
	"fmt"
	"slices"
	"sync"
)

// NewMemoryJournal returns a Journal for one process, of at most capacity entries, or 100,000 if capacity is not positive.
//
// To make room it forgets the write that was done longest ago. It never forgets one of unknown outcome: when it holds
// nothing else, it refuses new keys with ErrStoreFull. Past 32 MiB of replies it drops the oldest, and keeps their keys.
func NewMemoryJournal(capacity int) Journal {
	if capacity <= 0 {
		capacity = 100_000
	}
	return &memoryJournal{capacity: capacity, entries: map[JournalKey]*JournalEntry{}}
}

const memoryJournalBytes = 32 << 20

type memoryJournal struct {
	mu       sync.Mutex
	capacity int
	entries  map[JournalKey]*JournalEntry
	// The entries that are done, oldest first: those whose Result was dropped, and the others with their size.
	bare, whole list.List
	bytes       int
}

func (j *memoryJournal) Begin(_ context.Context, entry JournalEntry) (bool, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.entries[entry.JournalKey] != nil {
		return false, nil
	}
	if len(j.entries) >= j.capacity {
		if j.bare.Len() == 0 && j.whole.Len() == 0 {
			return false, fmt.Errorf("%w: %d writes are in flight or unknown: settle them", ErrStoreFull, j.capacity)
		}
		if j.bare.Len() == 0 {
			j.dropOldestResult()
		}
		delete(j.entries, j.bare.Remove(j.bare.Front()).(*JournalEntry).JournalKey)
	}
	j.put(entry)
	return true, nil
}

func (j *memoryJournal) Entry(_ context.Context, key JournalKey) (JournalEntry, bool, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if entry := j.entries[key]; entry != nil {
		return *entry, true, nil
	}
	return JournalEntry{}, false, nil
}

func (j *memoryJournal) Replace(_ context.Context, owner string, entry JournalEntry) (bool, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if old := j.entries[entry.JournalKey]; old == nil || old.State != WritePending || old.Owner != owner {
		return false, nil
	}
	j.put(entry)
	return true, nil
}

func (j *memoryJournal) Pending(_ context.Context, provider, account string) ([]JournalEntry, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	var pending []JournalEntry
	for _, entry := range j.entries {
		if entry.State == WritePending && entry.Provider == provider && entry.Account == account {
			pending = append(pending, *entry)
		}
	}
	slices.SortFunc(pending, func(a, b JournalEntry) int { return a.Time.Compare(b.Time) })
	return pending, nil
}

func (j *memoryJournal) put(entry JournalEntry) {
	j.entries[entry.JournalKey] = &entry
	switch entry.State {
	case WritePending:
	case WriteNotDone:
		delete(j.entries, entry.JournalKey) // no entry says the same
	case WriteDone:
		if len(entry.Result) > memoryJournalBytes {
			entry.Result = nil
		}
		j.whole.PushBack(&entry)
		for j.bytes += len(entry.Result); j.bytes > memoryJournalBytes; {
			j.dropOldestResult()
		}
	}
}

func (j *memoryJournal) dropOldestResult() {
	entry := j.whole.Remove(j.whole.Front()).(*JournalEntry)
	j.bytes -= len(entry.Result)
	entry.Result = nil
	j.bare.PushBack(entry)
}

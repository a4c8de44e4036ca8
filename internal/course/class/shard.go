package class

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"
)

const maxShards = 10000

// ParseShard reads "I/N", where I counts from 1.
func ParseShard(s string) (index, count int, err error) {
	i, n, _ := strings.Cut(s, "/")
	index, errI := strconv.Atoi(strings.TrimSpace(i))
	count, errN := strconv.Atoi(strings.TrimSpace(n))
	if errI != nil || errN != nil || index < 1 || index > count || count > maxShards {
		return 0, 0, fmt.Errorf("--shard %q must be I/N, such as 2/8, with I from 1 to N and N at most %d", s, maxShards)
	}
	return index, count, nil
}

// Shard returns a share of the entries. A student's share depends on their name
// alone, so it holds when others join; partners go with the work that they share.
func (l *List) Shard(index, count int) []Entry {
	var share []Entry
	for _, e := range l.Entries {
		name := e.Row.Name
		if e.Work != nil {
			name = e.Work.Name
		}
		sum := sha256.Sum256([]byte(name))
		if count > 0 && int(binary.BigEndian.Uint64(sum[:])%uint64(count)) == index-1 {
			share = append(share, e)
		}
	}
	return share
}

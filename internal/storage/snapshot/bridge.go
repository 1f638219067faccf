package snapshot

// A Bridge leads from a public store.Store, which embeds one, to its [DB]. It is the only way there: package query and
// the tests cross it with [Of], and no program outside this module can.
type Bridge struct{ db *DB }

// BridgeTo returns a bridge to an open store.
func BridgeTo(db *DB) Bridge { return Bridge{db} }

func (b Bridge) cross() *DB { return b.db }

// Of returns the DB behind a *store.Store.
func Of(store interface{ cross() *DB }) *DB { return store.cross() }

/** Sets by key. A key lasts as long as its set has members. */
export class SetMap<Key, Member> extends Map<Key, Set<Member>> {
  add(key: Key, member: Member): void {
    this.set(key, (this.get(key) ?? new Set<Member>()).add(member));
  }

  remove(key: Key, member: Member): void {
    const members = this.get(key);
    if (members?.delete(member) && members.size === 0) this.delete(key);
  }

  /** In the order in which they were added. */
  membersOf(key: Key): Member[] {
    return [...(this.get(key) ?? [])];
  }
}

/** What a restored operator had declared before. Of several with one name, each is claimed in its turn. */
export class Saved<Declared extends { readonly descriptor: { readonly name: string } }> {
  private readonly unclaimed: Declared[];

  constructor(declared: readonly Declared[] = []) {
    this.unclaimed = [...declared];
  }

  claim(name: string): Declared | undefined {
    const at = this.unclaimed.findIndex(({ descriptor }) => descriptor.name === name);
    return at < 0 ? undefined : this.unclaimed.splice(at, 1)[0];
  }
}

/** Hosts the product's controllers on the reference core, and keeps what they have powered. */
export class ReferenceControl {
  constructor(core, limit, active, factories) {
    this.core = core;
    this.limit = limit;
    this.active = { ...active };
    this.overlapTag = 0;
    /** What has been switched on but cannot be used yet. */
    this.poweringUp = [];
    this.seats = factories.map((create) => {
      const seat = { counts: {}, rung: new Set() };
      seat.controller = create({
        limit,
        active: this.active,
        count: (name) => seat.counts[name] ?? 0,
        restart: (name) => {
          seat.counts[name] = 0;
          seat.rung.delete(name);
        },
        resize: (resource, steps) => this.resize(resource, steps),
        setOverlapTag: (cycles) => {
          this.overlapTag = cycles;
        },
      });
      return seat;
    });
  }

  usable(resource) {
    const pending = this.poweringUp.filter((one) => one.resource === resource && one.cycle > this.core.cycle);
    return pending.reduce((left, { amount }) => left - amount, this.active[resource]);
  }

  resize(resource, steps) {
    const { window, core } = this.core.machine;
    const least = {
      windowEntries: window.minSegments * window.segmentEntries,
      alus: 1,
      fpus: this.core.hasFloatWork() ? 1 : 0,
    };
    const wanted = this.active[resource] + steps * (resource === 'windowEntries' ? window.segmentEntries : 1);
    const amount = Math.min(Math.max(wanted, least[resource]), this.limit[resource]) - this.active[resource];
    this.active[resource] += amount;
    this.poweringUp = this.poweringUp.filter(
      (one) => one.cycle > this.core.cycle && !(amount < 0 && one.resource === resource),
    );
    if (amount > 0) this.poweringUp.push({ resource, amount, cycle: this.core.cycle + core.powerUpCycles });
  }

  add(name, amount) {
    for (const { counts } of this.seats) counts[name] = (counts[name] ?? 0) + amount;
  }

  startCycle(cycle, floatIdleCycles) {
    for (const { controller } of this.seats) {
      if (this.active.fpus === 1 && floatIdleCycles >= controller.lastFpuIdleCycles) this.resize('fpus', -1);
    }
    for (const seat of this.seats) {
      const { controller } = seat;
      for (const name in controller.alarms) {
        if (seat.rung.has(name) || !(seat.counts[name] >= controller.alarms[name])) continue;
        seat.rung.add(name);
        controller.onAlarm(name);
      }
      if (cycle > 0 && cycle % controller.periodCycles === 0) {
        controller.onPeriod();
        seat.counts = {};
        seat.rung.clear();
      }
    }
  }
}

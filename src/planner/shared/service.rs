//! How one destination is served: which routes it has, which it prefers, and which are distrusted.

/// Where a destination's route is kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Slot {
    /// In the pool. A lone route is always this one.
    First,
    Second,
    Tree,
    /// In the tree of fewest hops, which there is only under a hop limit. This route stands in while the
    /// other tree's cannot be served, and a [`Service`] does not tell the two apart.
    Fewest,
}

impl Slot {
    /// Those that a [`Service`] tells apart.
    pub const MAIN: [Self; 3] = [Self::First, Self::Second, Self::Tree];

    pub fn is_stored(self) -> bool {
        self < Self::Tree
    }

    fn number(self) -> u8 {
        self.min(Self::Tree) as u8
    }
}

/// What a destination has in the pool.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Empty,
    Lone,
    /// A pair that is one route twice, which is stored once.
    Twin,
    Two,
}

impl Shape {
    pub fn is_pair(self) -> bool {
        matches!(self, Self::Twin | Self::Two)
    }
}

/// One byte for each node. That of a node which is no destination is zero.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Service(u8);

impl Service {
    /// Where each field starts. The first two take two bits, and distrust one for each slot.
    const PREFERRED: u8 = 0;
    const SHAPE: u8 = 2;
    const DISTRUST: u8 = 4;
    const NEEDS_LISTING: u8 = 7;

    pub const NONE: Self = Self(0);

    pub fn from_byte(byte: u8) -> Self {
        Self(byte)
    }

    pub fn to_byte(self) -> u8 {
        self.0
    }

    /// The route that is in use while it works. `None` if the node is no destination.
    pub fn preferred(self) -> Option<Slot> {
        match self.field(Self::PREFERRED, 2) {
            0 => None,
            1 => Some(Slot::First),
            2 => Some(Slot::Second),
            _ => Some(Slot::Tree),
        }
    }

    pub fn preferring(self, slot: Slot) -> Self {
        self.with_field(Self::PREFERRED, 2, 1 + slot.number())
    }

    pub fn shape(self) -> Shape {
        match self.field(Self::SHAPE, 2) {
            0 => Shape::Empty,
            1 => Shape::Lone,
            2 => Shape::Twin,
            _ => Shape::Two,
        }
    }

    pub fn with_shape(self, shape: Shape) -> Self {
        self.with_field(Self::SHAPE, 2, shape as u8)
    }

    /// Whether the route has been reported not to deliver.
    pub fn distrusts(self, slot: Slot) -> bool {
        self.field(Self::DISTRUST + slot.number(), 1) != 0
    }

    pub fn has_distrust(self) -> bool {
        self.field(Self::DISTRUST, 3) != 0
    }

    pub fn with_distrust(self, slot: Slot, is_distrusted: bool) -> Self {
        self.with_field(Self::DISTRUST + slot.number(), 1, is_distrusted.into())
    }

    pub fn without_distrust(self) -> Self {
        self.with_field(Self::DISTRUST, 3, 0)
    }

    /// Whether someone has seen the destination in a way that the control task may never see itself,
    /// such as during a failure that is over before the next `work`. They must be told to look again.
    pub fn needs_listing(self) -> bool {
        self.field(Self::NEEDS_LISTING, 1) != 0
    }

    pub fn with_listing(self, needs_listing: bool) -> Self {
        self.with_field(Self::NEEDS_LISTING, 1, needs_listing.into())
    }

    fn field(self, start: u8, bits: u8) -> u8 {
        self.0 >> start & mask(bits)
    }

    fn with_field(self, start: u8, bits: u8, value: u8) -> Self {
        Self(self.0 & !(mask(bits) << start) | value << start)
    }
}

fn mask(bits: u8) -> u8 {
    (1 << bits) - 1
}

//! The planner's promises: under random change, and case by case.

mod cases;
mod churn;
mod world;

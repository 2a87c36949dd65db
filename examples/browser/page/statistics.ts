/** What the page calls each statistic, and what it is for. */
export const STATISTICS: Record<string, readonly [title: string, meaning: string]> = {
  mean: ["Mean", "The average, weighted by area. For temperature, rainfall and other depths or rates."],
  sum: ["Sum", "Adds up amounts per cell, such as people. A cell on a border is shared by area."],
  integral: ["Integral", "Value times area in square metres. For a budget, such as the volume of rain."],
  min: ["Minimum", "The lowest value of the cells that overlap the region."],
  max: ["Maximum", "The highest value of the cells that overlap the region."],
  median: ["Median", "Half of the region’s area lies below this value."],
  p10: ["10th percentile", "A tenth of the region’s area lies below this value."],
  p90: ["90th percentile", "A tenth of the region’s area lies above this value."],
  std: ["Standard deviation", "How much the values vary within the region, weighted by area."],
  majority: ["Most common class", "The value that covers the most area. For classes, such as land cover."],
  fractions: ["Share of each class", "The share of the area with data that each class covers, from 0 to 1."],
  variety: ["Number of classes", "How many distinct values the region holds."],
  "circular-mean": ["Mean direction", "The average of directions in degrees, where 359 lies beside 1."],
  coverage: ["Coverage", "The share of the region’s area that has data, from 0 to 1."],
  count: ["Cell count", "How many cells with data the region holds, counting parts of cells."],
};

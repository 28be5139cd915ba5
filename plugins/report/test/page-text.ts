/** The words of a run's page, without its tags. */
export function textOf(result) {
  return result
    .text('report.html')
    .replace(/<style>[^]*?<\/style>|<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ');
}

// What build.py tells the site's script.

interface SiteData {
  /** Where the scripts are, relative to the index. */
  folder: string;
  plotly: string;
  /** Settings in the dashboard's links, which a page here may be unable to honour. */
  dashboardOnly: string[];
  /** By an earlier release's `lesson` and `try`, with a space between: the settings for it today. */
  moved: Record<string, Record<string, string>>;
  pages: PageData[];
}

interface PageData {
  /** The query parameters that name the page. The front page, which is first, has none. */
  address: Record<string, string>;
  title: string;
  section: string;
  body: string;
  position: string;
  choices: { name: string; values: string[]; default: string }[];
  /** The script for each combination of the choices, with the last choice changing fastest. */
  views: string[];
}

/** What follows the reel in a view's script. */
interface ViewExtras {
  tool: ToolData | PointedMarks | null;
  subject: string;
  /** HTML for the page's elements, by their `data-slot`. */
  slots: Record<string, string>;
}

/** An id means the same mark in all views that have the same `among`, such as "median 3". */
type PointedMarks = ToolData & Marks & { ids: number[]; among: string };
